"""The forecasts in an edited export of either layout, a cell at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import isnan, nan

from fdss.errors import InputError
from fdss.series.models import Cycle
from fdss.series.precedents import precedent_of
from fdss.tables.lists.lines import Lines, read_lines
from fdss.tables.parsing.periods import periods_named
from fdss.workbench.exports.rows import AS_EXPORTED

ABOUT = ("series", "reason", "note", "version", "causal_forces")
Places = frozenset[tuple[int, int]]  # Rows and columns.


@dataclass(frozen=True)
class Cell:
    place: str
    period: int | None
    period_text: str
    value: float  # NaN if it is empty.
    system: float  # As the file has it; NaN if it has none.
    exported: float  # The value when it was exported; NaN if that is not known.
    lacks_result: bool  # It has a formula that no spreadsheet has worked out.
    key: str
    reason: str
    note: str
    version: str
    forces: str


def cells_in(cycle: Cycle, data: bytes) -> Iterator[Cell]:
    read = read_lines(data, ["series"], precedent_of(cycle.dataset))
    sheets = [_cells_of(cycle, lines, lines.grid.bare_formulas) for lines in read]
    if not any(sheets):
        raise InputError(
            "No forecasts were found. The file needs the columns “period” and “final_forecast”, "
            "or a column for each period, as in an export."
        )
    return (cell for sheet in sheets for cell in sheet)


def _cells_of(cycle: Cycle, lines: Lines, bare: Places) -> list[Cell]:
    is_long = {"period", "final_forecast"} <= set(lines.headings)
    return list((_long if is_long else _wide)(cycle, lines, bare)) if lines.rows else []


def _long(cycle: Cycle, lines: Lines, bare: Places) -> Iterator[Cell]:
    texts = lines.texts("period")
    periods = periods_named(set(texts), cycle.dataset.timeline, cycle.origin + 1)
    names = [name for name in ("final_forecast", "system_forecast") if name in lines.headings]
    columns = list(map(lines.headings.index, names))
    numbers = lines.numbers(columns).tolist()
    for row, text, values, *about in zip(
        lines.rows, texts, numbers, *map(lines.texts, ABOUT), strict=True
    ):
        final, system = [*values, nan][:2]
        where = lines.place(row), periods.get(text), text
        yield Cell(*where, final, system, nan, (row, columns[0]) in bare, *about)


def _wide(cycle: Cycle, lines: Lines, bare: Places) -> Iterator[Cell]:
    periods = periods_named(set(lines.headings), cycle.dataset.timeline, cycle.origin + 1)
    columns = [column for column, text in enumerate(lines.headings) if text in periods]
    if not columns:
        return
    numbers, about = lines.numbers(columns).tolist(), map(lines.texts, ABOUT)
    for row, values, kept, *rest in zip(
        lines.rows, numbers, lines.texts(AS_EXPORTED), *about, strict=True
    ):
        exported = _as_exported(kept)
        for column, value in zip(columns, values, strict=True):
            period = periods[text := lines.headings[column]]
            before, is_bare = exported.get(period, nan), (row, column) in bare
            if is_bare or not (isnan(value) and isnan(before)):
                where = lines.place(row, column), period, text
                yield Cell(*where, value, nan, before, is_bare, *rest)


def _as_exported(text: str) -> dict[int, float]:
    try:
        start, *values = text.split()
        return dict(enumerate(map(float, values), start=int(start)))
    except ValueError:
        return {}
