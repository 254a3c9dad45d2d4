"""Writing tables that keep their precision and open safely in a spreadsheet."""

import csv
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import IO, Any

import numpy as np
import orjson

from fdss.tables.timeline import Timeline
from forecasting.arrays import Floats

_FORMULA = re.compile(r"'*[=+\-@\t\r\n]")

Row = Sequence[Any]


class Period(str):
    """A period's ISO text, which a workbook stores as a real date or number."""

    __slots__ = ()


@dataclass(frozen=True)
class Block:
    """Rows that differ only in their period and its numbers, which are quick to write together."""

    before: Row
    periods: Sequence[Period]
    numbers: Floats  # A row for each period; NaN is an empty cell.
    after: Row = ()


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


def plain_rows(rows: Iterable[Row | Block]) -> Iterator[Row]:
    for row in rows:
        if isinstance(row, Block):
            for period, numbers in zip(row.periods, row.numbers, strict=True):
                yield *row.before, period, *cells_of(numbers), *row.after
        else:
            yield row


def defused(rows: Iterable[Row | Block]) -> Iterator[Row | Block]:
    """For CSV: an apostrophe before text that a spreadsheet would run. The reader takes it off."""
    for row in rows:
        if isinstance(row, Block):
            yield Block(_defused(row.before), row.periods, row.numbers, _defused(row.after))
        else:
            yield _defused(row)


def _defused(row: Row) -> Row:
    return [f"'{cell}" if type(cell) is str and _FORMULA.match(cell) else cell for cell in row]


def undefused(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


class _Unix:
    """Turns each row's CR LF into LF."""

    def __init__(self, write: Callable[[str], object]) -> None:
        self._write = write

    def write(self, row: str) -> None:
        self._write(row[:-2] + "\n")


def write_csv(stream: IO[str], rows: Iterable[Row | Block]) -> None:
    # The csv module quotes only the line ends that it writes, and a bare CR would start a row.
    writer, ends = csv.writer(_Unix(stream.write), lineterminator="\r\n"), list[str]()
    quoter = csv.writer(_Unix(ends.append), lineterminator="\r\n")
    for row in rows:
        if not isinstance(row, Block):
            writer.writerow(row)
            continue
        quoter.writerows([[*row.before, ""], ["", *row.after] if row.after else []])
        after, before = ends.pop(), ends.pop()[:-1]
        # orjson writes the same digits as `repr`, in a tenth of the time.
        numbers = orjson.dumps(np.ascontiguousarray(row.numbers), option=orjson.OPT_SERIALIZE_NUMPY)
        cells = numbers[2:-2].decode().replace("null", "").split("],[")
        lines = zip(row.periods, cells, strict=True)
        stream.write("".join([f"{before}{period},{own}{after}" for period, own in lines]))
