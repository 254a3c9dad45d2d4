"""Writing tables that keep their precision and open safely in a spreadsheet."""

import csv
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import IO, Any

from fdss.tables.timeline import Timeline

_FORMULA = re.compile(r"'*[=+\-@\t\r\n]")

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


class _Unix:
    """Turns each row's CR LF into LF."""

    def __init__(self, stream: IO[str]) -> None:
        self._write = stream.write

    def write(self, row: str) -> None:
        self._write(row[:-2] + "\n")


def write_csv(stream: IO[str], rows: Iterable[Row]) -> None:
    # The csv module quotes only the line ends that it writes, and a bare CR would start a row.
    csv.writer(_Unix(stream), lineterminator="\r\n").writerows(rows)
