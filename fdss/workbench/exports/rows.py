"""A cycle's system and final forecasts as rows, in the order of the file."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from math import isnan

from django.db.models import Min

from fdss.jobs.services import batches
from fdss.series.attributes import attributes_in
from fdss.series.models import Cycle
from fdss.tables.writing.workbook_writer import Figure, Hidden
from fdss.tables.writing.writer import PeriodTexts, Row
from fdss.workbench.task import Task, tasks_with
from forecasting.arrays import Floats

BASELINE = "baseline"  # A column, and the long layout with it.
LAYOUTS = ("long", "wide", BASELINE)
NUMBERS = ["system_forecast", "final_forecast", "lo_80", "hi_80", "lo_95", "hi_95"]
ABOUT = ["method", "score", "label", "reason", "note", "version", "adjusted_by", "carried_from"]
AS_EXPORTED = (
    "as_exported"  # The row's numbers, by which an import tells the cells that were edited.
)
SERIES_AT_ONCE = 1_000
MOST_HISTORY = 60


def export_rows(cycle: Cycle, layout: str, kind: str) -> Iterator[Row]:
    sheet = Sheet(cycle, attribute_names(cycle), layout, for_excel=kind == "xlsx")
    return sheet.rows(tasks_in_order(cycle))


@dataclass(frozen=True)
class Sheet:
    """An export's columns."""

    cycle: Cycle
    names: list[str]  # Of attributes.
    layout: str
    for_excel: bool
    reserved: tuple[str, ...] = ()  # Headings that the caller adds.

    def rows(self, tasks: Iterable[Task]) -> Iterator[Row]:
        """The header first."""
        return (_wide_rows if self.layout == "wide" else _long_rows)(self, tasks)

    @property
    def numbers(self) -> list[str]:
        return [BASELINE, *NUMBERS] if self.layout == BASELINE else NUMBERS

    @property
    def headings(self) -> list[str]:
        ours = ["series", "period", *self.numbers, *ABOUT, "causal_forces", AS_EXPORTED]
        ours += self.reserved
        return [f"{name} (attribute)" if name.lower() in ours else name for name in self.names]

    @cached_property
    def columns(self) -> list[int]:
        """Series that are forecast from their own end have periods of their own."""
        starts = self.cycle.forecasts.order_by().values_list("start", flat=True).distinct()
        return sorted({start + offset for start in starts for offset in range(self.cycle.horizon)})

    @cached_property
    def past(self) -> range:
        return _recent_periods(self.cycle) if self.for_excel else range(0)


def _long_rows(sheet: Sheet, tasks: Iterable[Task]) -> Iterator[Row]:
    cycle, names, for_excel = sheet.cycle, sheet.names, sheet.for_excel
    periods = PeriodTexts(cycle.dataset.timeline)
    yield ["series", *sheet.headings, "period", *sheet.numbers, *ABOUT]
    for task in tasks:
        made, labels, attributions = task.forecast, _labels(task, names), task.attributions
        numbers = (made.point, task.final, made.lo_80, made.hi_80, made.lo_95, made.hi_95)
        cells = [_figures(task, one) if for_excel else one.tolist() for one in numbers]
        if for_excel:
            cells[1] = _finals(task)
        if sheet.layout == BASELINE:
            bare = made.without_effects
            cells.insert(0, _figures(task, bare) if for_excel else bare.tolist())
        about = made.method, made.points, made.label
        rows = zip(periods(made.start, cycle.horizon), *cells, strict=True)
        for period, row in enumerate(rows, start=made.start):
            reason = note = by = carried_from = None
            if one := attributions.get(period):
                reason, note = task.around.reasons[one.reason].name, one.note
                by = str(task.around.people[one.by])
                carried_from = one.cycle if one.cycle < cycle.number else None
            yield *labels, *row, *about, reason, note, task.state.version, by, carried_from


def _wide_rows(sheet: Sheet, tasks: Iterable[Task]) -> Iterator[Row]:
    """The workbook is for people to work in. The CSV file has the periods alone, for programs."""
    names, for_excel, columns, past = sheet.names, sheet.for_excel, sheet.columns, sheet.past
    timeline = sheet.cycle.dataset.timeline
    periods = [PeriodTexts(timeline)(period, 1)[0] for period in columns]
    actuals = [f"Actual {timeline.name(period)}" for period in past]
    to_fill_in = ["reason", "note", "causal_forces", "version", Hidden(AS_EXPORTED)] * for_excel
    yield ["series", *sheet.headings, *actuals, *periods, *to_fill_in]
    for task in tasks:
        start, final = task.forecast.start, task.final.tolist()
        before = [None] * columns.index(start)
        if not for_excel:
            yield [*_labels(task, names), *before, *final]
            continue
        history = _figures(task, task.history.over(past.start, len(past)), "past")
        after = [None] * (len(columns) - len(before) - len(final))
        ours = task.state.version, " ".join(map(repr, [start, *final]))
        yield [*_labels(task, names), *history, *before, *_finals(task), *after, *[None] * 3, *ours]


def history_exported(cycle: Cycle) -> int:
    """A season, or the horizon if that is longer."""
    return min(max(cycle.dataset.frequency.season_length, cycle.horizon), MOST_HISTORY)


def _recent_periods(cycle: Cycle) -> range:
    count = history_exported(cycle)
    first = cycle.histories.aggregate(first=Min("start"))["first"]
    return range(max(cycle.origin + 1 - count, first), cycle.origin + 1)


def _figures(task: Task, values: Floats, look: str = "plain") -> list[Figure | None]:
    return [None if isnan(one) else Figure(one, task.decimals, look) for one in values.tolist()]


def _finals(task: Task) -> list[Figure | None]:
    pairs = zip(_figures(task, task.numbers, "adjusted"), _figures(task, task.final), strict=True)
    return [own or final for own, final in pairs]


def tasks_in_order(cycle: Cycle) -> Iterator[Task]:
    in_order = cycle.histories.order_by("series").values_list("pk", flat=True)
    for ids in batches(list(in_order), SERIES_AT_ONCE):
        yield from tasks_with(cycle, ids)


def attribute_names(cycle: Cycle) -> list[str]:
    """In the order in which they first came, however their values have changed since."""
    held = attributes_in(cycle).filter(series__histories__cycle=cycle)
    names = set(held.order_by().values_list("name", flat=True).distinct())
    first_seen = cycle.dataset.attributes.values("name").annotate(first=Min("pk")).order_by("first")
    return [row["name"] for row in first_seen if row["name"] in names]


def _labels(task: Task, names: list[str]) -> list[str | None]:
    own = {attribute.name: attribute.value for attribute in task.series.attributes.all()}
    return [task.series.key, *map(own.get, names)]
