"""Rows as an Excel workbook, with real dates and numbers and never a formula."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import IO, Any, NamedTuple

from fdss.tables.writing.writer import Period, Row

EXCEL_ROWS, EXCEL_COLUMNS = 1_048_576, 16_384
FIRST_EXCEL_YEAR = 1901
_DATES = {10: "yyyy-mm-dd", 19: "yyyy-mm-dd hh:mm"}  # By the length of the ISO text.
_LOOKS: dict[str, dict[str, Any]] = {
    "plain": {},
    "heading": {"bold": True},
    "past": {"font_color": "#5B6272", "bg_color": "#F1F2F6"},
    "adjusted": {"bold": True, "bg_color": "#FDF1DC"},
}


class Figure(NamedTuple):
    """A number that keeps all its digits, and shows only some."""

    value: float
    decimals: int
    look: str = "plain"


class Hidden(str):
    """The heading of a column that is there for FDSS, and not for people."""

    __slots__ = ()


def write_xlsx(stream: IO[bytes], rows: Iterable[Row]) -> None:
    """The first row is the header.

    Rows and columns beyond Excel's limits go on to further sheets, each of which repeats the
    header and the first column.
    """
    import xlsxwriter

    with xlsxwriter.Workbook(stream, {"constant_memory": True}) as workbook:
        rows, book = iter(rows), _Book(workbook)
        header = next(rows)
        sheets = book.add_sheets(header)
        for count, row in enumerate(rows):
            if count and count % (EXCEL_ROWS - 1) == 0:
                sheets = book.add_sheets(header)
            for sheet in sheets:
                book.write(sheet, count % (EXCEL_ROWS - 1) + 1, row)


@dataclass(frozen=True)
class _Sheet:
    worksheet: Any
    columns: slice  # Of the table, after its first.

    def part_of(self, row: Row) -> Row:
        return [*row[:1], *row[self.columns]]


class _Book:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._format = cache(self._new_format)

    def _new_format(self, pattern: str, look: str) -> Any:
        return self._workbook.add_format({"num_format": pattern, **_LOOKS[look]})

    def add_sheets(self, header: Row) -> list[_Sheet]:
        sheets = [
            _Sheet(self._workbook.add_worksheet(), slice(first, first + EXCEL_COLUMNS - 1))
            for first in range(1, max(len(header), 2), EXCEL_COLUMNS - 1)
        ]
        for sheet in sheets:
            sheet.worksheet.freeze_panes(1, 1)
            for column, heading in enumerate(sheet.part_of(header)):
                shown = {"hidden": isinstance(heading, Hidden)}
                sheet.worksheet.set_column(column, column, 17 if column else 28, None, shown)
            self.write(sheet, 0, header)
        return sheets

    def write(self, sheet: _Sheet, number: int, row: Row) -> None:
        look, to = "plain" if number else "heading", sheet.worksheet
        plain = self._format("General", look)
        for column, cell in enumerate(sheet.part_of(row)):
            if isinstance(cell, Figure):
                pattern = f"#,##0.{'0' * cell.decimals}".rstrip(".")
                to.write_number(number, column, cell.value, self._format(pattern, cell.look))
            elif moment := _as_date(cell):
                to.write_datetime(number, column, moment, self._format(_DATES[len(cell)], look))
            elif isinstance(cell, Period) and cell.isdecimal():
                to.write_number(number, column, int(cell), plain)
            elif isinstance(cell, str):
                to.write_string(number, column, cell, plain)  # Never a formula or a link.
            elif cell is not None:
                to.write_number(number, column, cell, plain)


def _as_date(cell: object) -> datetime | None:
    if isinstance(cell, Period) and len(cell) in _DATES and cell[4] == "-":
        moment = datetime.fromisoformat(cell)
        return moment if moment.year >= FIRST_EXCEL_YEAR else None
    return None
