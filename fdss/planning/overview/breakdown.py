"""A total taken apart: its next level's totals or its series, and which of them moved it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from django.urls import reverse

from fdss.display.numbers import decimals_for
from fdss.planning.overview.figures import Figures, overlap
from fdss.planning.overview.place import Part, Place
from fdss.totals.models import Entry, Sums
from forecasting.arrays import window
from forecasting.hierarchy.levels import BLANK

MOVERS = 6
SEARCHED = 300  # Of a large total's series, and of the cycle's largest moves each way.


@dataclass(frozen=True)
class Line:
    name: str
    url: str
    size: int | None  # None for a series.
    figures: Figures


@dataclass(frozen=True)
class Movers:
    title: str
    lines: list[tuple[Line, float]]  # Each with its move, the largest rise first.
    rest: float  # What all the others add to that.
    is_exhaustive: bool = True

    @property
    def decimals(self) -> int:
        return decimals_for(max(abs(move) for _, move in self.lines))

    @property
    def bars(self) -> list[tuple[Line, float, int]]:
        """With each one's length, in percent of the longest."""
        longest = max(abs(move) for _, move in self.lines)
        return [(line, move, round(100 * abs(move) / longest)) for line, move in self.lines]


def total_lines(place: Place, column: str, ids: Sequence[int]) -> list[Line]:
    """In the order of the ids, which are of sums."""
    wanted = "actuals", "unreported", "system", "final", "last_plan"
    sums = Sums.objects.select_related("total")
    found = sums.only(*wanted, "total__attributes", "total__query", "total__size").in_bulk(ids)
    url = reverse("planning:overview", args=[place.cycle.pk])
    return [
        Line(
            dict(one.total.attributes)[column] or BLANK,
            url + one.total.query,
            one.total.size,
            Figures.of_total(place.cycle, place.ledger, one),
        )
        for one in (found[pk] for pk in ids if pk in found)
    ]


def series_lines(place: Place, ids: Sequence[int]) -> list[Line]:
    found = Entry.objects.select_related("history__series").in_bulk(ids)
    return [
        Line(
            entry.history.series.key,
            entry.history.get_absolute_url() + place.total.query,
            None,
            Figures.of_series(place.cycle, entry, in_money=place.in_money),
        )
        for entry in (found[pk] for pk in ids if pk in found)
    ]


def moving_totals(place: Place, column: str, parts: Sequence[Part]) -> Movers:
    moves = _largest((part.sums_id, _move(place.figures, part)) for part in parts)
    return _movers(place, f"By {column}", total_lines(place, column, list(moves)), moves)


def moving_series(place: Place) -> Movers:
    """The index ranks the whole cycle. Within a large total, only likely series are looked at."""
    field = "movement_in_money" if place.in_money else "movement"
    ranked = place.cycle.entries.values_list("pk", field)

    def extremes(count: int) -> list[tuple[int, float]]:
        return [*ranked.order_by(field)[:count], *ranked.order_by(f"-{field}")[:count]]

    is_small = place.total.size <= SEARCHED
    if place.is_top:
        found = extremes(MOVERS)
    else:
        largest = Entry.objects.filter(pk__in=place.members[:SEARCHED].tolist())
        found = list(largest.values_list("pk", field))
        if not is_small:
            others = dict(extremes(SEARCHED))
            found += [(pk, others[pk]) for pk in np.intersect1d(place.members, [*others]).tolist()]
    moves = _largest(found)
    lines = series_lines(place, list(moves))
    return _movers(place, "By series", lines, moves, is_exhaustive=place.is_top or is_small)


def _move(of: Figures, part: Part) -> float:
    count = len(overlap(of.ahead, of.planned))
    plan = window(of.last_plan_start, part.last_plan, of.ahead.start, count)
    return float((part.final[:count] - plan).sum())


def _largest(moves: Iterable[tuple[int, float]]) -> dict[int, float]:
    """Rounding leaves specks where nothing has moved."""
    real = [(pk, move) for pk, move in dict(moves).items() if abs(move) > 1e-9]
    largest = sorted(real, key=lambda one: (-abs(one[1]), one[0]))[:MOVERS]
    return dict(sorted(largest, key=lambda one: -one[1]))


def _movers(
    place: Place,
    title: str,
    lines: Sequence[Line],
    moves: dict[int, float],
    *,
    is_exhaustive: bool = True,
) -> Movers:
    figures = place.figures
    whole = _move(figures, Part(0, figures.final, figures.last_plan))
    rest = whole - sum(moves.values()) if len(moves) == MOVERS < place.total.size else 0.0
    pairs = list(zip(lines, moves.values(), strict=False))
    return Movers(title, pairs, rest if abs(rest) > 1e-6 * abs(whole) else 0.0, is_exhaustive)
