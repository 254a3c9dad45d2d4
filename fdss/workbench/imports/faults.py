"""Cells that hold something other than a forecast. Each is refused alone."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from fdss.tables.lists.lines import Lines
from fdss.tables.parsing.marks import is_error
from fdss.tables.parsing.numbers import is_missing, is_value
from fdss.tables.reading import quoted

NO_RESULT = (
    "This cell has a formula whose result is not in the file. Open the file in a spreadsheet and "
    "save it again, or type the number."
)

Faults = dict[tuple[int, int], str]  # By row and column.


def without_faults(
    lines: Lines, columns: Sequence[int], *, in_percent: bool
) -> tuple[Lines, Faults]:
    """The lines with such cells emptied, and what was wrong with each."""
    faults, cells = dict.fromkeys(lines.grid.bare_formulas, NO_RESULT), lines.grid.cells.copy()
    for column in columns:
        texts = cells[lines.rows, column]
        for at in np.flatnonzero(pd.isna(pd.to_numeric(texts, errors="coerce")) & (texts != "")):
            if fault := _fault_in(texts[at].strip(), in_percent):
                faults[lines.rows[at], column], cells[lines.rows[at], column] = fault, ""
    return replace(lines, grid=replace(lines.grid, cells=cells)), faults


def _fault_in(text: str, in_percent: bool) -> str:
    if is_error(text) or not (is_value(text) or is_missing(text)):
        return f"{quoted(text)} is not a number."
    if "%" in text and not in_percent:
        return f"{quoted(text)} is a percentage. Type the forecast itself, not the change to it."
    return ""
