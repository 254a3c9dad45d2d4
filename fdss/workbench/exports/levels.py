"""Exports with totals: one level, or the series and then every level."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from math import isnan

import numpy as np

from fdss.accounts.models import User
from fdss.display.numbers import decimals_for
from fdss.errors import InputError
from fdss.forecasts.models import without_effects
from fdss.forecasts.runs import ledger_of
from fdss.series.models import Cycle
from fdss.tables.writing.workbook_writer import Figure
from fdss.tables.writing.writer import PeriodTexts, Row
from fdss.totals.levels import level_named, total_names
from fdss.totals.models import Ledger, Sums
from fdss.workbench.exports import rows
from fdss.workbench.task import Task
from forecasting.arrays import Floats, window
from forecasting.hierarchy.levels import BOTTOM, level_name
from forecasting.hierarchy.reconciliation import pulled
from forecasting.hierarchy.stage import SUM
from forecasting.result import NUMBERS, Forecast

ALL, LEVEL = "all", "level"


def summed(cycle: Cycle, *, by: User) -> Ledger:
    """For callers that cannot show a job's progress."""
    if not cycle.dataset.adds_up:
        raise InputError("These series do not add up. If they do, say so in the settings.")
    if ledger := ledger_of(cycle, by=by):
        return ledger
    raise InputError("The totals are being worked out. Try again when that job has ended.")


def file_name(cycle: Cycle, layout: str, level: str) -> str:
    return f"{cycle} {'all levels' if level == ALL else level.replace('/', ' ')} {layout}"


def count_at(cycle: Cycle, level: str, *, by: User) -> int:
    """How many series and totals such an export has. Refuses an unknown level."""
    if level in ("", BOTTOM):
        return cycle.size
    ledger = summed(cycle, by=by)
    return cycle.size + cycle.totals.count() if level == ALL else level_named(ledger, level).count


def rows_at(cycle: Cycle, layout: str, kind: str, level: str, *, by: User) -> Iterator[Row]:
    """Without a level, the series as ever. With one, a last column names each row's."""
    if not level:
        return rows.export_rows(cycle, layout, kind)
    names, lines = rows.attribute_names(cycle), []
    tasks: Iterable[Task] = rows.tasks_in_order(cycle)
    if level == ALL:
        lines = _lines(cycle, summed(cycle, by=by))
        tasks = _adding_up(tasks, lines)
    elif level != BOTTOM:
        ledger = summed(cycle, by=by)
        chosen = level_named(ledger, level)
        names, tasks, lines = list(chosen.columns), (), _lines(cycle, ledger, chosen.number)
    sheet = rows.Sheet(cycle, names, layout, for_excel=kind == "xlsx", reserved=(LEVEL,))
    of_totals = (_wide if layout == "wide" else _long)(sheet, lines)
    return _with_levels(sheet.rows(tasks), of_totals, has_series=level in (ALL, BOTTOM))


@dataclass
class Line:
    name: str
    level: str
    first: int  # The period of its first actual.
    sums: Sums

    def labels(self, names: list[str]) -> list[str | None]:
        return [self.name, *map(dict(self.sums.total.attributes).get, names)]


def _lines(cycle: Cycle, ledger: Ledger, level: int | None = None) -> list[Line]:
    """All are read at once, so that a run that ends meanwhile cannot mix two sets of totals."""
    rows = Sums.objects.filter(total__cycle=cycle, in_money=False).select_related("total")
    rows = rows if level is None else rows.filter(total__level=level)
    names = total_names(cycle)
    return [
        Line(names[one.total_id], level_name(ledger.level(one.total.level)), ledger.first, one)
        for one in rows.defer("total__history").order_by("total")
    ]


def _adding_up(tasks: Iterable[Task], lines: list[Line]) -> Iterator[Task]:
    """The totals become the sums of the very numbers written, whatever is adjusted meanwhile."""
    homes = defaultdict(list)
    for at, line in enumerate(lines):
        for history in line.sums.total.history_ids:
            homes[history].append(at)
    sums = np.zeros((len(lines), 2, len(lines[0].sums.final)))
    for task in tasks:
        if task.forecast.start == task.cycle.origin + 1:
            sums[homes[task.history.pk]] += np.array([task.forecast.point, task.final])
        yield task
    for line, own in zip(lines, sums, strict=True):
        line.sums.system, line.sums.final = own


def _with_levels(
    series: Iterator[Row], totals: Iterator[tuple[Row, str]], *, has_series: bool
) -> Iterator[Row]:
    """Totals alone go without the columns that only series fill."""
    header = list(next(series))
    if not has_series:
        header = header[: header.index("reason")] if "reason" in header else header
    yield [*header, LEVEL]
    for row, level in chain(((row, BOTTOM) for row in series), totals):
        yield [*row, *[None] * (len(header) - len(row)), level]


def _long(sheet: rows.Sheet, lines: list[Line]) -> Iterator[tuple[Row, str]]:
    cycle = sheet.cycle
    periods = PeriodTexts(cycle.dataset.timeline)(cycle.origin + 1, cycle.horizon)
    baselines = _baselines(cycle) if sheet.layout == rows.BASELINE else None
    for line in lines:
        total, system, labels = line.sums.total, line.sums.system, line.labels(sheet.names)
        limits = [system * np.nan] * 4
        if len(total.own):
            made = pulled(Forecast.of(total.own), system)
            limits = [getattr(made, name) for name in NUMBERS[1:]]
        cells = [_cells(sheet, line, one) for one in (system, line.sums.final, *limits)]
        if baselines is not None:
            parts = (baselines[pk] for pk in total.history_ids if pk in baselines)
            cells.insert(0, _cells(sheet, line, sum(parts, np.zeros(cycle.horizon))))
        for row in zip(periods, *cells, strict=True):
            yield [*labels, *row, total.method or SUM, total.points, total.label], line.level


def _baselines(cycle: Cycle) -> dict[int, Floats]:
    """By history. One that is forecast for other periods is in no total's sum."""
    rows = cycle.forecasts.filter(start=cycle.origin + 1)
    return {
        pk: without_effects(point, baseline, effects)
        for pk, point, baseline, effects in rows.values_list(
            "pk", "point", "baseline", "effects"
        ).iterator()
    }


def _wide(sheet: rows.Sheet, lines: list[Line]) -> Iterator[tuple[Row, str]]:
    past, origin = sheet.past, sheet.cycle.origin
    before = [None] * sum(period <= origin for period in sheet.columns)
    for line in lines:
        actuals = window(line.first, line.sums.actuals, past.start, len(past))
        history, final = _cells(sheet, line, actuals, "past"), _cells(sheet, line, line.sums.final)
        yield [*line.labels(sheet.names), *history, *before, *final], line.level


def _cells(sheet: rows.Sheet, line: Line, values: Floats, look: str = "plain") -> list[object]:
    decimals = decimals_for(line.sums.final)
    return [
        None if isnan(one) else Figure(one, decimals, look) if sheet.for_excel else one
        for one in values.tolist()
    ]
