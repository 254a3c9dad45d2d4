"""A total by week, month, quarter or year: the rows of its table, and its chart."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fdss.display.charts import Chart, Role, Trace, hover_format
from fdss.display.numbers import format_number
from fdss.planning.overview.figures import Comparison, Figures, known_sum, overlap
from fdss.planning.overview.headlines import counted
from fdss.tables.timeline import Kind, Timeline
from fdss.totals.calendar import Bucket, buckets_of, timeline_of, year_before
from forecasting.frequency import Frequency, periods_by_frequency

# How many past ones the chart has.
CHARTED = periods_by_frequency(20, 16, 30, 60, 56, 168)
LISTED = 4  # And the table, unless more are asked for.
ENOUGH_AHEAD = 4
# A quarter has more of these in one year than in another.
UNEVEN = Frequency.WEEKLY, Frequency.FORTNIGHTLY, Frequency.FOUR_WEEKLY


@dataclass(frozen=True)
class Row:
    """Where some of its periods are past, `system` and `final` include their actuals."""

    name: str
    place: str  # On the chart's axis.
    note: str
    is_whole: bool  # Every one of its periods is within the history or the horizon.
    is_past: bool
    actual: float | None
    is_lacking: bool  # Some of its series have no number, where others have.
    system: float | None
    final: float | None
    last_year: Comparison | None
    all_of_last_year: float | None  # Whatever its gaps, for the chart.
    looks_ahead: bool  # Its last year is itself a forecast, at least in part.
    last_plan: Comparison | None


def usual_span(timeline: Timeline, spans: Sequence[Frequency], horizon: int) -> Frequency:
    """Short periods are gathered, up to months, while that leaves a few of them ahead."""
    years = horizon / timeline.frequency.year
    enough = [one for one in spans if one.year >= 12 and round(years * one.year) >= ENOUGH_AHEAD]
    return enough[-1] if enough else timeline.frequency


def rows_of(timeline: Timeline, span: Frequency, figures: Figures) -> list[Row]:
    first = figures.first_known
    reach = (CHARTED[span] + 2) * timeline.frequency.year // span.year
    start, covered = max(first, figures.ahead.start - reach), range(first, figures.ahead.stop)
    buckets = buckets_of(timeline, span, start, covered.stop - start)
    past = sum(one.periods.stop <= figures.ahead.start for one in buckets)
    shown = buckets[max(past - CHARTED[span], 0) :]
    return [_row(timeline, span, figures, one, overlap(one.periods, covered)) for one in shown]


def listed(rows: Sequence[Row]) -> Sequence[Row]:
    return rows[max(sum(row.is_past for row in rows) - LISTED, 0) :]


def footnotes(timeline: Timeline, span: Frequency, rows: Sequence[Row]) -> Iterator[str]:
    if any(not row.is_past and row.actual is not None for row in rows):
        yield f"Where a {span.unit} has begun, its forecasts include the actuals known by then."
    by_dates = timeline.kind is Kind.DATES and timeline.frequency is not Frequency.WEEKLY
    if timeline.dated and timeline.frequency.is_short and (span.is_short or not by_dates):
        yield "Last year is 52 weeks earlier."
    if timeline.frequency is Frequency.WEEKLY and not span.is_short:
        yield f"A week counts in the {span.unit} that has most of its days."
    if timeline.weeks and not timeline.weeks.month and span is not timeline.frequency:
        yield f"A {timeline.frequency.unit} counts in the {span.unit} that has most of its days."
    if any(row.last_year and row.looks_ahead for row in rows):
        yield "† Itself a forecast, wholly or in part."
    if any(one and one.is_partial for row in rows for one in (row.last_year, row.last_plan)):
        yield "* Over only the periods for which both sides have a number."


def _weeks_in(timeline: Timeline, periods: range) -> int:
    first, stop = timeline.days(np.array([periods.start, periods.stop]))
    return int(stop - first) // 7


def _row(timeline: Timeline, span: Frequency, figures: Figures, of: Bucket, own: range) -> Row:
    ahead, earlier = overlap(own, figures.ahead), year_before(timeline, span, own)
    actuals = figures.outlook(range(own.start, own.stop - len(ahead)))
    has_years = timeline.has_years
    has_last_year = has_years and earlier.start >= figures.first_known
    notes = []
    if own != of.periods:
        notes.append(f"only {len(own):,} of {counted(timeline, len(of.periods))}")
    elif timeline.frequency in UNEVEN and len(own) > 1:
        notes.append(counted(timeline, len(own)))
    elif (
        timeline.weeks and timeline.weeks.month and timeline.frequency is not Frequency.FORTNIGHTLY
    ):
        weeks, before = (_weeks_in(timeline, one) for one in (own, earlier))
        differs = has_last_year and weeks != before
        notes.append(f"{weeks} weeks" + f", {before} last year" * differs)
    if ahead and len(actuals):
        notes.append(f"{counted(timeline, len(actuals))} actual, {len(ahead):,} forecast")
    if gaps := int(np.isnan(actuals).sum()):
        notes.append(f"no data for {counted(timeline, gaps)}")
    if lacking := figures.lacking(own):
        notes.append(f"lacks about {format_number(lacking)} from series with no number")
    return Row(
        name=of.name,
        place=_place(timeline, span, of),
        note="; ".join(notes),
        is_whole=own == of.periods,
        is_past=not ahead,
        actual=known_sum(actuals),
        is_lacking=bool(lacking),
        system=known_sum(figures.by_system(own)) if ahead else None,
        final=known_sum(figures.outlook(own)) if ahead else None,
        last_year=figures.against(own, earlier) if has_years else None,
        all_of_last_year=known_sum(figures.outlook(earlier)) if has_last_year else None,
        looks_ahead=earlier.stop > figures.ahead.start,
        last_plan=figures.against_last_plan(own),
    )


def _place(timeline: Timeline, span: Frequency, bucket: Bucket) -> str:
    if not timeline.dated:
        return bucket.name
    if span is timeline.frequency:
        return timeline.iso(bucket.periods.start)
    own = timeline_of(timeline, span)
    middle = timeline.middles(np.array([bucket.periods[len(bucket.periods) // 2]]))
    return own.iso(int(own.periods_of(middle)[0]))


def chart_of(timeline: Timeline, span: Frequency, rows: Sequence[Row]) -> Chart:
    """A part of a month beside whole ones would look like a collapse, so it is left out."""
    whole = [row for row in rows if row.is_whole]
    past, ahead = [row for row in whole if row.is_past], [row for row in whole if not row.is_past]
    recent = [] if span is Frequency.YEARLY else [*past[-span.year :], *ahead]

    def trace(role: Role, name: str, of: Sequence[Row], y: Callable[[Row], float | None]) -> Trace:
        values = np.array([y(row) for row in of], dtype=float)
        return Trace(role, name, [row.place for row in of if np.isfinite(values).any()], values)

    traces = [
        trace(Role.HISTORY, "Actual", past, lambda row: row.actual),
        trace(Role.REFERENCE, "Last year", recent, lambda row: row.all_of_last_year),
        trace(Role.LAST_PLAN, "Last plan", whole, lambda row: _in_full(row.last_plan)),
        trace(Role.FAINT, "", [*past[-1:], *ahead[:1]], _outlook),
        trace(Role.SYSTEM, "System", ahead, lambda row: row.system),
        trace(Role.FINAL, "Final", ahead, lambda row: row.final),
    ]
    axis = {"type": "category", "categoryarray": [row.place for row in whole], "nticks": 8}
    if timeline.dated:
        axis = {"type": "date", "hoverformat": hover_format(timeline_of(timeline, span))}
        if span.year <= Frequency.QUARTERLY.year:
            axis |= {"tickformat": "%Y", "dtick": f"M{12 * (len(whole) // span.year // 8 + 1)}"}
    return Chart([one for one in traces if one.x], layout={"xaxis": axis})


def _outlook(row: Row) -> float | None:
    return row.actual if row.is_past else row.final


def _in_full(comparison: Comparison | None) -> float | None:
    return comparison.then if comparison and not comparison.is_partial else None
