"""The few numbers that come first, for the total in view and for each of its parts."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from fdss.planning.overview.figures import Comparison, Figures, known_sum, overlap
from fdss.tables.timeline import Timeline
from fdss.totals.calendar import buckets_of, year_before
from forecasting.frequency import Frequency


@dataclass(frozen=True)
class Reading:
    value: float | None
    comparison: Comparison | None
    is_difference: bool = False
    is_among_counts: bool = False  # Its whole column is of whole numbers.


@dataclass(frozen=True)
class Headline:
    title: str
    detail: str
    against: str
    read: Callable[[Figures], Reading]


def headlines_of(timeline: Timeline, figures: Figures) -> list[Headline]:
    past = _years(timeline, figures) if timeline.has_years else _counted(figures)
    ahead, shared = figures.ahead, overlap(figures.ahead, figures.planned)

    def final(one: Figures) -> Reading:
        return Reading(known_sum(one.final), Comparison.of(one.final, one.system))

    def moved(one: Figures) -> Reading:
        change = one.against_last_plan(shared)
        return Reading(change.difference if change else None, change, is_difference=True)

    headlines = [*past, Headline("Final forecast", stretch(timeline, ahead), "the system", final)]
    if shared:
        headlines += [Headline("Since last cycle", stretch(timeline, shared), "last plan", moved)]
    return headlines


def stretch(timeline: Timeline, periods: range) -> str:
    ends = " to ".join(dict.fromkeys(map(timeline.name, (periods[0], periods[-1]))))
    if not timeline.has_years:
        return f"Period{'s' * (len(periods) > 1)} {ends}"
    return ends


def counted(timeline: Timeline, count: int) -> str:
    unit = timeline.frequency.unit if timeline.has_years else "period"
    return f"{count:,} {unit}{'s' * (count != 1)}"


def _years(timeline: Timeline, figures: Figures) -> Iterator[Headline]:
    """The year of the last actual, and that of the first forecast. Mostly they are the same."""
    years = buckets_of(timeline, Frequency.YEARLY, figures.origin, 2)
    this, coming, ahead = years[0], years[-1], figures.ahead
    so_far = range(max(this.periods.start, figures.first), ahead.start)
    covered = overlap(coming.periods, range(figures.first, ahead.stop))

    def headline(title: str, detail: str, periods: range) -> Headline:
        earlier = year_before(timeline, Frequency.YEARLY, periods)
        return Headline(title, detail, "a year before", _against(periods, earlier))

    title = f"{this.name} actual" if so_far == this.periods else "Year to date"
    yield headline(title, stretch(timeline, so_far), so_far)
    forecast = len(overlap(covered, ahead))
    mix = f"{counted(timeline, forecast)} forecast"
    if actual := len(covered) - forecast:
        mix = f"{counted(timeline, actual)} actual, {forecast:,} forecast"
    if covered == coming.periods:
        yield headline(f"{coming.name} outlook", mix, covered)
    else:
        yield headline(f"Part of {coming.name}", f"{stretch(timeline, covered)}: {mix}", covered)


def _counted(figures: Figures) -> Iterator[Headline]:
    """Numbered periods have no years, so as many are taken as there are ahead."""
    count, stop = min(len(figures.ahead), len(figures.actuals)), figures.origin + 1
    latest, earlier = range(stop - count, stop), range(stop - 2 * count, stop - count)
    detail = f"Periods {latest[0]} to {latest[-1]}" if count > 1 else f"Period {latest[0]}"
    yield Headline("Latest actuals", detail, f"the {count} before", _against(latest, earlier))


def _against(periods: range, earlier: range) -> Callable[[Figures], Reading]:
    return lambda one: Reading(known_sum(one.outlook(periods)), one.against(periods, earlier))
