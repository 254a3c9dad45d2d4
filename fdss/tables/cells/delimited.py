"""From text to cells: CSV and its relatives."""

import csv
import io
import re

import numpy as np
import pandas as pd

from fdss.tables.cells.grid import Cells, Grid, check_size
from fdss.tables.errors import ReadError
from fdss.tables.limits import CELLS_PER_CHARACTER, FREE_CELLS, MAX_COLUMNS, MAX_ROWS
from fdss.tables.parsing.numbers import is_number
from fdss.tables.parsing.spellings import spellings_of

SEPARATORS = "\t;|,"
SAMPLE_LINES = 120
PIECE = 65_536  # Characters.
WIDE = 12  # Columns.
VERY_WIDE = 2_000  # pandas spends as long on a column as on a thousand cells.
CHUNK_ROWS = 32_768  # Few enough for pandas' table of the texts seen to stay in the cache.
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=\n)', re.IGNORECASE)
_DOCUMENT = re.compile(r'\s*+(<(!doctype|html|\?xml|table)|\[?\s*+\{\s*"|%PDF)', re.IGNORECASE)
_DECIMAL = re.compile(r"-?\d+[.,]\d+")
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
    sample = _rows(lines, separator)
    if (cells := _varied_cells(text, separator, sample)) is None:
        cells = _cells(text, separator, max(map(len, sample), default=1) or 1, _amounts(sample))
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
        raise ReadError("A cell never ends. Look for an unclosed quote.") from None


def _separator(lines: list[str]) -> str:
    """The one that leaves the most cells that are whole numbers or periods."""

    def clean_cells(separator: str) -> int:
        rows = _rows([line[:2_000] for line in lines], separator)
        cells = (cell.strip() for row in rows if len(row) > 1 for cell in row)
        return sum(is_number(cell) or bool(spellings_of(cell)) for cell in cells)

    scores = {separator: clean_cells(separator) for separator in SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] else max(SEPARATORS[::-1], key="".join(lines).count)


def _varied_cells(text: str, separator: str, sample: list[list[str]]) -> Cells | None:
    """NumPy is three times as fast where cells seldom repeat, but needs an even rectangle."""
    width, cells = len(sample[0]), [cell for row in sample for cell in row]
    if width < WIDE or 2 * len(set(cells)) < len(cells) or separator == " ":
        return None
    lines = text.removesuffix("\n").split("\n")
    _check_size(len(lines), width, text)
    if any(line[:1] in " " or ('"' in line and line.count('"') % 2) for line in lines):
        return None
    if any(f"{separator} " in line[: line.rfind(" ") + 1] for line in lines):
        return None
    try:
        found = np.loadtxt(lines, object, None, separator, quotechar='"', ndmin=2)
    except ValueError:
        return None
    return found if len(found) == len(lines) else None


def _amounts(sample: list[list[str]]) -> set[int]:
    """Columns of decimals that seldom repeat, among which pandas need not look for equal texts."""
    columns = map(set, zip(*sample[SAMPLE_LINES // 2 : -1], strict=False))
    return {
        column
        for column, texts in enumerate(columns)
        if sum(bool(_DECIMAL.fullmatch(text)) for text in texts) > 0.4 * SAMPLE_LINES
    }


class _Pieces(io.StringIO):
    """A text as a file, without the copy of it that `StringIO` makes."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self._text, self._at = text, 0

    def read(self, size: int | None = -1, /) -> str:
        start = self._at
        self._at = len(self._text) if size is None or size < 0 else start + size
        piece = self._text[start : self._at]
        return piece if piece.isascii() else piece.encode(errors="replace").decode()


def _line_ends(text: str) -> int:
    """Several times as fast as `str.count`."""
    pieces = (text[at : at + PIECE].encode(errors="replace") for at in range(0, len(text), PIECE))
    return sum(int(np.count_nonzero(np.frombuffer(one, np.uint8) == ord("\n"))) for one in pieces)


def _check_size(rows: int, columns: int, text: str) -> None:
    """Every row is made as long as the longest, which costs the file nothing."""
    check_size(rows, columns)
    if rows > MAX_ROWS:
        raise ReadError(f"The file is over the limit of {MAX_ROWS:,} lines. Split it.")
    if columns > MAX_COLUMNS:
        raise ReadError(
            f"A row has {columns:,} cells, over the limit of {MAX_COLUMNS:,} columns. "
            "Write a row for each series and period instead."
        )
    if rows * columns > FREE_CELLS + CELLS_PER_CHARACTER * len(text):
        raise ReadError(
            f"The longest of the {rows:,} rows has {columns:,} cells, and nearly all others have "
            "far fewer. Remove the empty lines, or the row that is too long."
        )


def _cells(text: str, separator: str, width: int, amounts: set[int]) -> Cells:
    most = _line_ends(text) + 1
    _check_size(most, width, text)
    if width > VERY_WIDE:
        return _wide_cells(text, separator)
    cells, count = np.empty((width, most), dtype=object), 0
    try:
        with pd.read_csv(
            _Pieces(text),
            sep=separator,
            header=None,
            names=range(width),
            dtype={column: object for column in range(width) if column not in amounts},
            converters=dict.fromkeys(amounts, str),
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            chunksize=CHUNK_ROWS,
        ) as frames:
            for frame in frames:
                for column in range(width):
                    cells[column, count : count + len(frame)] = np.asarray(frame[column])
                count += len(frame)
    except pd.errors.ParserError as error:
        if "out of memory" in str(error):
            raise MemoryError from error
        if "EOF inside string" in str(error):
            row = int(re.findall(r"\d+", str(error))[-1]) + 1
            raise ReadError(f"A quote opens in row {row:,} and is never closed.") from None
        widest = max(line.count(separator) for line in text.split("\n")) + 1
        if widest > width:
            return _cells(text, separator, widest, amounts)
        raise ReadError("The rows cannot be told apart. Look for stray quotes.") from None
    return cells.T[:count]


def _wide_cells(text: str, separator: str) -> Cells:
    lines = [f"{line}\n" for line in text.removesuffix("\n").split("\n")]
    rows = _rows([*lines, "\n"], separator)
    if rows.pop():  # The empty line that was added has become part of a cell.
        raise ReadError(f"A quote opens in row {len(rows) + 1:,} and is never closed.")
    _check_size(len(rows), width := max(map(len, rows)), text)
    cells = np.full((len(rows), width), "", dtype=object)
    for at, row in enumerate(rows):
        cells[at, : len(row)] = row
    return cells


def _is_from_r(text: str, lines: list[str], separator: str) -> bool:
    if not lines[0].startswith('"') or '"NA"' in text:
        return False
    unquoted = (cell for line in lines for cell in _QUOTED.sub("", line).split(separator))
    return all(cell == "NA" or not re.search("[A-Za-z]{2}", cell) for cell in unquoted)
