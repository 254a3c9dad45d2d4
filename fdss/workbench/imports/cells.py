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
from fdss.workbench.imports.faults import Faults, without_faults

ABOUT = ("series", "reason", "note", "version", "causal_forces")


@dataclass(frozen=True)
class Cell:
    place: str
    period: int | None
    period_text: str
    value: float  # NaN if it is empty.
    system: float  # As the file has it; NaN if it has none.
    exported: float  # The value when it was exported; NaN if that is not known.
    fault: str  # Why what it holds is no forecast.
    key: str
    reason: str
    note: str
    version: str
    forces: str


def cells_in(cycle: Cycle, data: bytes) -> Iterator[Cell]:
    read = read_lines(data, ["series"], precedent_of(cycle.dataset))
    sheets = [_cells_of(cycle, lines) for lines in read]
    if not any(sheets):
        raise InputError(
            "No forecasts were found. The file needs the columns “period” and “final_forecast”, "
            "or a column for each period, as in an export."
        )
    return (cell for sheet in sheets for cell in sheet)


def _cells_of(cycle: Cycle, lines: Lines) -> list[Cell]:
    is_long = {"period", "final_forecast"} <= set(lines.headings)
    return list((_long if is_long else _wide)(cycle, lines)) if lines.rows else []


def _long(cycle: Cycle, lines: Lines) -> Iterator[Cell]:
    texts = lines.texts("period")
    periods = periods_named(set(texts), cycle.dataset.timeline, cycle.origin + 1)
    names = [name for name in ("final_forecast", "system_forecast") if name in lines.headings]
    columns = list(map(lines.headings.index, names))
    numbers, faults = _numbers(cycle, lines, columns)
    for row, text, values, *about in zip(
        lines.rows, texts, numbers, *map(lines.texts, ABOUT), strict=True
    ):
        final, system = [*values, nan][:2]
        where = lines.place(row), periods.get(text), text
        yield Cell(*where, final, system, nan, faults.get((row, columns[0]), ""), *about)


def _wide(cycle: Cycle, lines: Lines) -> Iterator[Cell]:
    periods = periods_named(set(lines.headings), cycle.dataset.timeline, cycle.origin + 1)
    columns = [column for column, text in enumerate(lines.headings) if text in periods]
    if not columns:
        return
    numbers, faults = _numbers(cycle, lines, columns)
    for row, values, kept, *rest in zip(
        lines.rows, numbers, lines.texts(AS_EXPORTED), *map(lines.texts, ABOUT), strict=True
    ):
        exported = _as_exported(kept)
        for column, value in zip(columns, values, strict=True):
            period = periods[text := lines.headings[column]]
            before, fault = exported.get(period, nan), faults.get((row, column), "")
            if fault or not (isnan(value) and isnan(before)):
                where = lines.place(row, column), period, text
                yield Cell(*where, value, nan, before, fault, *rest)


def _numbers(cycle: Cycle, lines: Lines, columns: list[int]) -> tuple[list[list[float]], Faults]:
    in_percent = precedent_of(cycle.dataset).percentages
    sound, faults = without_faults(lines, columns, in_percent=in_percent)
    return sound.numbers(columns).tolist(), faults


def _as_exported(text: str) -> dict[int, float]:
    try:
        start, *values = text.split()
        return dict(enumerate(map(float, values), start=int(start)))
    except ValueError:
        return {}
