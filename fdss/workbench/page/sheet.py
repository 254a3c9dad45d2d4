"""The grid of a series as data: columns for periods and subtotals, and rows of numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Self

import numpy as np
from django.urls import reverse

from fdss.display.numbers import decimals_for, format_number, format_signed
from fdss.series.models import History
from fdss.tables.timeline import Timeline
from fdss.totals.calendar import buckets_of, spans_of, weekday_of
from fdss.workbench.adjusting.past import published_before
from fdss.workbench.task import Task
from forecasting import lifecycle
from forecasting.arrays import Floats, window

SPANS_SHOWN = 2


@dataclass(frozen=True)
class Column:
    title: str
    offsets: range  # Counted from the first period of the forecast.
    remark: str = ""  # The weekday, or how much of its span a subtotal has.

    @property
    def is_subtotal(self) -> bool:
        return len(self.offsets) > 1


class Look(StrEnum):
    PLAIN = "plain"
    ASIDE = "aside"  # For comparison, or a step on the way to the system forecast.
    FINAL = "final"


@dataclass(frozen=True)
class Row:
    title: str
    values: Floats
    decimals: int
    look: Look = Look.ASIDE
    is_signed: bool = False
    adds_up: bool = True
    link: str = ""  # To where it is explained.

    def text_in(self, column: Column) -> str:
        """A subtotal with a gap in it is left open, since it would not compare with the others."""
        if column.is_subtotal and not self.adds_up:
            return ""
        value = float(self.values[column.offsets].sum())
        if self.is_signed and not value:
            return ""
        return (format_signed if self.is_signed else format_number)(value, self.decimals)


Line = tuple[Row, list[tuple[Column, str]]]


@dataclass(frozen=True)
class Sheet:
    """`above` leads to the system forecast, and `below` follows the person's own row."""

    columns: list[Column]
    above: list[Line]
    final: Line
    below: list[Line]

    @classmethod
    def of(cls, task: Task) -> Self:
        made = task.forecast
        columns = columns_of(task.cycle.dataset.timeline, made.start, len(made.point))

        def line(row: Row) -> Line:
            return row, [(column, row.text_in(column)) for column in columns]

        above = *_comparisons(task), *_build_up(task)
        final = Row("Final", task.final, task.decimals, Look.FINAL)
        return cls(columns, [*map(line, above)], line(final), [*map(line, _limits(task))])

    def beside(self, fields: Sequence[Any]) -> list[tuple[Column, Any]]:
        """Each column with its period's field. A subtotal has none."""
        return [
            (one, None if one.is_subtotal else fields[one.offsets.start]) for one in self.columns
        ]


def columns_of(timeline: Timeline, start: int, count: int) -> list[Column]:
    """A subtotal follows its last period. None repeats a period or a shorter subtotal."""
    columns = {
        range(offset, offset + 1): (
            timeline.name(start + offset),
            weekday_of(timeline, start + offset),
        )
        for offset in range(count)
    }
    for span in spans_of(timeline)[:SPANS_SHOWN]:
        for bucket in buckets_of(timeline, span, start, count):
            whole = bucket.periods
            offsets = range(max(whole.start - start, 0), min(whole.stop - start, count))
            part = f"{len(offsets)} of {len(whole)}" * (len(offsets) < len(whole))
            columns.setdefault(offsets, (bucket.name, part))
    ordered = sorted(columns, key=lambda offsets: (offsets.stop, len(offsets)))
    return [Column(columns[offsets][0], offsets, columns[offsets][1]) for offsets in ordered]


def _comparisons(task: Task) -> Iterator[Row]:
    start, count = task.forecast.start, len(task.forecast.point)
    for name, history in _sales(task):
        last_year = history.over(start - task.cycle.dataset.timeline.year_back, count)
        if np.isfinite(last_year).any():
            has_fractions = np.nan_to_num(last_year % 1).any()
            yield Row(name, last_year, decimals_for(last_year) if has_fractions else 0)
    for last in published_before(task.cycle, [task.series.pk], 1)[task.series.pk]:
        if np.isfinite(final := window(last.start, last.final, start, count)).any():
            yield Row("Last cycle", final, task.decimals)


def _sales(task: Task) -> Iterator[tuple[str, History]]:
    yield "Last year", task.history
    product, old = task.inputs.product, task.inputs.first_like
    if product and product.plan.succeeds and old:
        yield "Old product last year", old.history


def _build_up(task: Task) -> Iterator[Row]:
    """From the series' own forecast to the system forecast, a row for each step."""
    made = task.forecast
    decimals = decimals_for(made.baseline if made.effects else made.own_point)
    if made.effects:
        yield Row("Baseline", made.baseline, decimals)
    elif made.is_pulled:
        yield Row("Own forecast", made.own_point, decimals)
    for name, kind, amounts in made.effects:
        page = "workbench:product" if kind == lifecycle.KIND else "planning:series-effects"
        link = reverse(page, args=[task.cycle.pk, task.series.pk])
        yield Row(
            name[:1].upper() + name[1:], np.array(amounts), decimals, is_signed=True, link=link
        )
    if made.is_pulled:
        yield Row("Pull of its totals", made.pull, decimals, is_signed=True, link="#pull")
    yield Row("System", made.point, task.decimals, Look.PLAIN)


def _limits(task: Task) -> Iterator[Row]:
    low, high = task.forecast.intervals[task.plan.stance.bounds]
    limit = "limit" if task.cycle.is_solo else "approval limit"
    yield Row(f"Upper {limit}", high, task.decimals, adds_up=False)
    yield Row(f"Lower {limit}", low, task.decimals, adds_up=False)
