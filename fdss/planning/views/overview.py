from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.http import urlencode

from fdss.accounts.access import Request
from fdss.display.numbers import decimals_for
from fdss.planning.overview import breakdown, matrix, periods
from fdss.planning.overview.figures import overlap
from fdss.planning.overview.headlines import Headline, Reading, headlines_of, stretch
from fdss.planning.overview.place import Place
from fdss.planning.overview.standing import Standing
from fdss.planning.views.adding_up import ledger_or_progress
from fdss.series.access import cycle_for
from fdss.totals.calendar import spans_of
from fdss.workbench.worklist.selection import Selection

PAGE_SIZE = 20
TEMPLATE = "planning/overview.html"


def overview(request: Request, cycle_id: int) -> HttpResponse:
    cycle, asked = cycle_for(request.user, cycle_id), request.GET
    if not cycle.dataset.adds_up:
        return render(request, TEMPLATE, {"cycle": cycle, "standing": Standing.of(cycle)})
    ledger, progress = ledger_or_progress(request, cycle)
    if ledger is None:
        return render(request, TEMPLATE, {"cycle": cycle, "progress": progress})
    selection = Selection.from_query(asked)
    place = Place.find(cycle, ledger, selection.attributes, in_money=asked.get("in") == "money")
    if place is None:
        messages.info(request, f"This cycle has no total for {selection.words}. Here is the top.")
        return redirect("planning:overview", cycle.pk)
    headlines = headlines_of(cycle.dataset.timeline, place.figures)
    context = {
        "cycle": cycle,
        "place": place,
        "headlines": [(one, one.read(place.figures)) for one in headlines],
        "unpriced": cycle.size - ledger.priced,
        "unforecast": cycle.size - cycle.forecast_count,
        "kept": urlencode({name: asked[name] for name in ("span", "in") if name in asked}),
        **_over_time(place, asked),
        **(_taken_apart(place, headlines, asked) if cycle.size > 1 else {}),
    }
    if place.is_top:
        context["standing"] = Standing.of(cycle)
        if cycle.size > 1:
            context |= {"matrix": matrix.matrix_rows(ledger), "errors": matrix.BY_ERROR}
    return render(request, TEMPLATE, context)


def _over_time(place: Place, asked: QueryDict) -> dict[str, Any]:
    timeline, figures = place.cycle.dataset.timeline, place.figures
    spans = [timeline.frequency, *spans_of(timeline)]
    usual = periods.usual_span(timeline, spans, place.cycle.horizon)
    span = next((one for one in spans if one.unit == asked.get("span")), usual)
    rows = periods.rows_of(timeline, span, figures)
    listed = rows if asked.get("history") else periods.listed(rows)
    arrived = overlap(figures.planned, range(figures.first, figures.ahead.start))
    return {
        "spans": spans,
        "span": span,
        "rows": listed,
        "footnotes": list(periods.footnotes(timeline, span, listed)),
        "has_earlier": len(listed) < len(rows),
        "has_last_year": any(row.last_year for row in listed),
        "decimals": _decimals(row.final or row.actual for row in listed),
        "total_chart": periods.chart_of(timeline, span, rows),
        "uncharted": [row.name for row in rows if not row.is_whole],
        "lacking": [row.name for row in rows if row.is_lacking],
        "arrived_lacks": figures.lacking(arrived),
        "arrived": figures.against_last_plan(arrived),
        "arrived_name": stretch(timeline, arrived) if arrived else "",
    }


def _taken_apart(place: Place, headlines: list[Headline], asked: QueryDict) -> dict[str, Any]:
    """An empty `split` asks for the series."""
    split = asked.get("split")
    if split != "" and split not in place.splits:
        split = next(iter(place.splits), "")
    parts = place.parts(split) if split else []
    ids = [part.sums_id for part in parts] if split else range(place.total.size)
    page = Paginator(ids, PAGE_SIZE).get_page(asked.get("page"))
    if split:
        lines = breakdown.total_lines(place, split, list(page))
    else:
        lines = breakdown.series_lines(place, place.members[list(page)].tolist())
    movers = []
    if overlap(place.figures.ahead, place.figures.planned) and place.total.size > 1:
        movers = [breakdown.moving_totals(place, split, parts)] if len(parts) > 1 else []
        movers.append(breakdown.moving_series(place))
    columns = [_column(headline, lines) for headline in headlines]
    read = [(line, [column[at] for column in columns]) for at, line in enumerate(lines)]
    compared = (one.comparison for _, readings in read for one in readings)
    return {
        "split": split,
        "page": page,
        "lines": read,
        "line_decimals": _decimals(line.figures.final.sum() for line in lines),
        "is_partly_compared": any(one.is_partial for one in compared if one),
        "movers": [one for one in movers if one.lines],
    }


def _column(headline: Headline, lines: Iterable[breakdown.Line]) -> list[Reading]:
    readings = [headline.read(line.figures) for line in lines]
    are_counts = all(one.value is None or float(one.value).is_integer() for one in readings)
    return [replace(one, is_among_counts=are_counts) for one in readings]


def _decimals(values: Iterable[float | None]) -> int:
    """The same for a whole table, so that its columns line up."""
    return decimals_for(np.array(list(values), dtype=float))
