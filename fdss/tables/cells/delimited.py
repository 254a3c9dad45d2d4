"""From text to cells: CSV and its relatives."""

import csv
import io
import re

import numpy as np
import pandas as pd

from fdss.tables.cells.grid import Cells, Grid, check_size
from fdss.tables.errors import ReadError
from fdss.tables.parsing.numbers import is_number
from fdss.tables.parsing.spellings import spellings_of

SEPARATORS = "\t;|,"
SAMPLE_LINES = 120
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=\n)', re.IGNORECASE)
_DOCUMENT = re.compile(r'\s*(<(!doctype|html|\?xml|table)|\[?\s*\{\s*"|%PDF)', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')


def split_text(text: str) -> Grid:
    text = text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
    if text.isspace() or not text:
        raise ReadError("The file is empty.")
    if _DOCUMENT.match(text):
        raise ReadError(
            "This is a web page, XML, JSON or PDF, not a table. Save it as CSV or xlsx."
        )
    declared = _DECLARED.match(text)
    if declared:
        text = text[declared.end() :]  # Its line stays, empty, so that rows keep their numbers.
    lines = text[:2_000_000].split("\n", SAMPLE_LINES)[:SAMPLE_LINES]
    separator = declared[1] if declared and declared[1] in SEPARATORS + " " else _separator(lines)
    cells = _cells(text, separator, max(map(len, _rows(lines, separator)), default=1) or 1)
    _restore_indents(cells, text, lines)
    return Grid(cells, separator=separator, bare_na_is_missing=_is_from_r(text, lines, separator))


def _restore_indents(cells: Cells, text: str, lines: list[str]) -> None:
    """They show which rows are in a group, and went with the other spaces before a cell."""
    if not any(line.startswith(" ") for line in lines):
        return
    every = text.removesuffix("\n").split("\n")
    for row, line in enumerate(every if len(every) == len(cells) else ()):
        if line.startswith(" ") and cells[row, 0]:
            cells[row, 0] = " " * (len(line) - len(line.lstrip(" "))) + cells[row, 0]


def _rows(lines: list[str], separator: str) -> list[list[str]]:
    try:
        return list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error:
        raise ReadError("A cell near the top never ends. Look for an unclosed quote.") from None


def _separator(lines: list[str]) -> str:
    """The one that leaves the most cells that are whole numbers or periods."""

    def clean_cells(separator: str) -> int:
        rows = _rows([line[:2_000] for line in lines], separator)
        cells = (cell.strip() for row in rows if len(row) > 1 for cell in row)
        return sum(is_number(cell) or bool(spellings_of(cell)) for cell in cells)

    scores = {separator: clean_cells(separator) for separator in SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] else max(SEPARATORS[::-1], key="".join(lines).count)


def _cells(text: str, separator: str, width: int) -> Cells:
    data = text.encode(errors="replace")
    check_size(int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n"))) + 1, width)
    try:
        frame = pd.read_csv(
            io.BytesIO(data),
            sep=separator,
            header=None,
            names=range(width),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except pd.errors.ParserError as error:
        if "EOF inside string" in str(error):
            row = int(re.findall(r"\d+", str(error))[-1]) + 1
            raise ReadError(f"A quote opens in row {row:,} and is never closed.") from None
        widest = max(line.count(separator) for line in text.split("\n")) + 1
        if widest > width:
            return _cells(text, separator, widest)
        raise ReadError("The rows cannot be told apart. Look for stray quotes.") from None
    return np.array([frame[column].to_numpy() for column in frame], dtype=np.object_).T


def _is_from_r(text: str, lines: list[str], separator: str) -> bool:
    if not lines[0].startswith('"') or '"NA"' in text:
        return False
    unquoted = (cell for line in lines for cell in _QUOTED.sub("", line).split(separator))
    return all(cell == "NA" or not re.search("[A-Za-z]{2}", cell) for cell in unquoted)
