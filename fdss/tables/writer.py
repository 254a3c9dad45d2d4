"""Writing tables that keep their precision and open safely in a spreadsheet."""

import csv
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import IO, Any

from fdss.tables.timeline import Timeline

EXCEL_ROWS = 1_048_576
FIRST_EXCEL_YEAR = 1901
_FORMULA = re.compile(r"'*[=+\-@\t\r]")

Row = Sequence[Any]


class Period(str):
    """A period's ISO text, which a workbook stores as a real date or number."""

    __slots__ = ()


class PeriodTexts:
    """A timeline's periods for writing. Most series share theirs, so each run is made once."""

    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline
        self._made: dict[tuple[int, int], list[Period]] = {}

    def __call__(self, start: int, count: int) -> list[Period]:
        if (start, count) not in self._made:
            if len(self._made) > 200:
                self._made.clear()
            self._made[start, count] = list(map(Period, self._timeline.isos(start, count)))
        return self._made[start, count]


def cells_of(values: Any) -> list[float | None]:
    """An array as cells, in which a missing value is empty."""
    return [None if math.isnan(value) else value for value in values.tolist()]


def defused(rows: Iterable[Row]) -> Iterator[Row]:
    """For CSV: an apostrophe before text that a spreadsheet would run. The reader takes it off."""
    for row in rows:
        yield [f"'{cell}" if type(cell) is str and _FORMULA.match(cell) else cell for cell in row]


def undefused(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def write_csv(stream: IO[str], rows: Iterable[Row]) -> None:
    csv.writer(stream, lineterminator="\n").writerows(rows)


def write_xlsx(stream: IO[bytes], rows: Iterable[Row]) -> None:
    """The first row is the header. Rows beyond Excel's limit go on to further sheets."""
    import xlsxwriter

    with xlsxwriter.Workbook(stream, {"constant_memory": True}) as workbook:
        formats = {
            (is_header, length): workbook.add_format({"bold": is_header, "num_format": pattern})
            for is_header in (False, True)
            for length, pattern in ((0, "General"), (10, "yyyy-mm-dd"), (19, "yyyy-mm-dd hh:mm"))
        }

        def write(sheet: Any, number: int, row: Row) -> None:
            plain = formats[not number, 0]
            for column, cell in enumerate(row):
                if moment := _as_date(cell):
                    sheet.write_datetime(number, column, moment, formats[not number, len(cell)])
                elif isinstance(cell, Period) and cell.isdecimal():
                    sheet.write_number(number, column, int(cell), plain)
                elif isinstance(cell, str):
                    sheet.write_string(number, column, cell, plain)  # Never a formula or a link.
                elif cell is not None:
                    sheet.write_number(number, column, cell, plain)

        def new_sheet() -> Any:
            sheet = workbook.add_worksheet()
            sheet.freeze_panes(1, 1)
            sheet.set_column(0, 0, 28)
            sheet.set_column(1, len(header), 17)
            write(sheet, 0, header)
            return sheet

        rows = iter(rows)
        header = next(rows)
        sheet = new_sheet()
        for count, row in enumerate(rows):
            if count and count % (EXCEL_ROWS - 1) == 0:
                sheet = new_sheet()
            write(sheet, count % (EXCEL_ROWS - 1) + 1, row)


def _as_date(cell: object) -> datetime | None:
    if isinstance(cell, Period) and len(cell) in (10, 19) and cell[4] == "-":
        moment = datetime.fromisoformat(cell)
        return moment if moment.year >= FIRST_EXCEL_YEAR else None
    return None
