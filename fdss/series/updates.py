"""New actuals laid over a dataset's history. What a file leaves out or blank is kept."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from django.db.models import QuerySet

from fdss.series.attributes import AttributeChange, attribute_changes
from fdss.series.driver_updates import DriverUpdate, lay_drivers
from fdss.series.joining import Join, Joined, join_parts
from fdss.series.matching import Matches, match_keys
from fdss.series.models import Cycle, Drivers, History
from fdss.series.naming import former_keys, respelled
from fdss.tables.errors import ReadError
from fdss.tables.limits import MAX_CELLS, MAX_PERIODS, MAX_SERIES
from fdss.tables.reading import Reading, SeriesData, quoted, some_of
from forecasting.arrays import window

MOST_LISTED = 50
FEW_KNOWN = (
    0.2  # A month's file seldom lacks four in five of the series that sold the month before.
)
SAME = 1e-13  # Excel keeps 15 digits.


@dataclass(frozen=True)
class Restatement:
    key: str
    period: str
    before: float
    after: float


@dataclass
class Update:
    histories: list[SeriesData] = field(default_factory=list)  # Whole, for the series in the file.
    vanished: list[SeriesData] = field(default_factory=list)  # As they were.
    new: list[str] = field(default_factory=list)
    changed: set[str] = field(default_factory=set)
    attributes: list[AttributeChange] = field(default_factory=list)
    drivers: DriverUpdate = field(default_factory=DriverUpdate)
    matches: Matches = field(default_factory=Matches)
    joined: list[Joined] = field(default_factory=list)
    question: str = ""  # To be answered before anything is stored.
    added: int = 0
    restated: int = 0
    first_restated: list[Restatement] = field(default_factory=list)

    @property
    def changes_nothing(self) -> bool:
        return not (self.changes_values or self.attributes)

    @property
    def changes_values(self) -> bool:
        return bool(self.changed or self.new)

    @property
    def overlap_question(self) -> str:
        """To be answered before the rest of this means anything."""
        periods = some_of([one.period for one in self.joined if one.how is None])
        return periods and (
            f"The file has only a part of {periods}, on dates that may be stored already. "
            "What should be done with it?"
        )

    @property
    def origin(self) -> int:
        return max(one.end for one in self.histories + self.vanished)


def update_from(cycle: Cycle, reading: Reading, join: Join | None = None) -> Update:
    known = cycle.dataset.timeline
    if reading.timeline != known:
        raise ReadError(
            f"The file's periods are {reading.timeline.frequency}, such as "
            f"{reading.timeline.name(reading.series[0].end)}. This dataset's are "
            f"{known.frequency}, such as {cycle.origin_name}."
        )
    current = _stored(cycle)
    keys = list(cycle.dataset.series.values_list("key", flat=True))
    named = [one.key for one in (*reading.series, *reading.plans_alone)]
    matches = match_keys(named, keys, former_keys(cycle.dataset))
    given: Sequence[SeriesData] = [_respelled(one, matches) for one in reading.series]
    if len(given) == len(current) == 1 and not reading.precedent.series_columns:
        given = [
            replace(given[0], key=next(iter(current)))
        ]  # Named after a column, which may vary.
    as_written = [*given, *(_respelled(one, matches) for one in reading.plans_alone)]
    question = _question(cycle, given, current)
    before = _dropped_earlier(cycle, {one.key for one in given} - set(current)) | current
    last = max(cycle.origin, *(one.end for one in given))
    _check_size(given, before, until=last if reading.gaps_are_zero else None)
    if reading.gaps_are_zero and reading.precedent.order_lines:
        given = _without_false_zeros(given, before, cycle.origin)
    given, joined = join_parts(reading, given, before, join)
    if reading.gaps_are_zero:
        since = max(min(one.start for one in given), cycle.origin + 1)
        if reading.precedent.order_lines:
            since = min(one.start for one in (*given, *before.values()))
        given = _with_zeros(given, before, range(since, last + 1))
    update = _update(cycle, given, before, current)
    _add_drivers(cycle, update, as_written, before, list(reading.precedent.drivers))
    return replace(update, question=question, matches=matches, joined=joined)


def update_with(cycle: Cycle, given: Sequence[SeriesData]) -> Update:
    """For histories that need no checking, such as a sample's."""
    current = _stored(cycle)
    update = _update(cycle, given, current, current)
    names = dict.fromkeys([*cycle.drivers, *(name for one in given for name in one.drivers)])
    _add_drivers(cycle, update, given, current, list(names))
    return update


def _add_drivers(
    cycle: Cycle,
    update: Update,
    given: Sequence[SeriesData],
    before: dict[str, SeriesData],
    names: list[str],
) -> None:
    count, every = len(update.histories), update.histories + update.vanished
    laid, update.drivers = lay_drivers(cycle, every, given, before, names)
    update.histories, update.vanished = laid[:count], laid[count:]
    update.changed |= update.drivers.changed


def _update(
    cycle: Cycle,
    given: Sequence[SeriesData],
    before: dict[str, SeriesData],
    current: dict[str, SeriesData],
) -> Update:
    update = Update(attributes=attribute_changes(cycle.dataset, given))
    for history in given:
        if history.key not in current:
            update.new.append(history.key)
        old = before.get(history.key)
        update.histories.append(_laid_over(old, history, cycle, update) if old else history)
    keys = {history.key for history in given}
    update.vanished = [history for key, history in current.items() if key not in keys]
    return update


def _respelled(history: SeriesData, matches: Matches) -> SeriesData:
    if (key := matches.taken.get(history.key)) is None:
        return history
    return replace(history, key=key, attributes=respelled(history.attributes, history.key, key))


def _question(cycle: Cycle, given: Sequence[SeriesData], current: dict[str, SeriesData]) -> str:
    """A file whose series are not the dataset's is usually the wrong one, or read wrongly."""
    strangers = [quoted(one.key) for one in given if one.key not in current]
    known = len(given) - len(strangers)
    selling = sum(one.end == cycle.origin and bool(one.values[-1]) for one in current.values())
    is_foreign = len(strangers) > known and 2 * known < len(current)
    is_partial = max(one.end for one in given) > cycle.origin and known < FEW_KNOWN * selling
    if not (is_foreign or is_partial):
        return ""
    unknown = f" It has {some_of(strangers)}, which the dataset does not." * bool(strangers)
    return (
        f"The file has {f'only {known:,}' if known else 'none'} of the dataset's "
        f"{len(current):,} series.{unknown} Is it the right file, and is it read rightly?"
    )


def _stored(cycle: Cycle) -> dict[str, SeriesData]:
    return _by_key(cycle.histories.order_by("series"), has_drivers=bool(cycle.drivers))


def _by_key(rows: QuerySet[History], *, has_drivers: bool) -> dict[str, SeriesData]:
    stored = Drivers.objects.filter(history__in=rows.order_by()).iterator() if has_drivers else ()
    drivers = {one.pk: one.by_name for one in stored}
    return {
        key: SeriesData(key, {}, start, values, drivers.get(pk, {}))
        for pk, key, start, values in rows.values_list(
            "pk", "series__key", "start", "values"
        ).iterator()
    }


def _dropped_earlier(cycle: Cycle, keys: set[str]) -> dict[str, SeriesData]:
    """A series that comes back gets its history back."""
    known = cycle.dataset.series.values_list("key", "pk")
    rows = History.objects.filter(series__in=[pk for key, pk in known if key in keys])
    return _by_key(rows.order_by("cycle__number"), has_drivers=bool(cycle.drivers))


def _without_false_zeros(
    given: Sequence[SeriesData], before: dict[str, SeriesData], origin: int
) -> Sequence[SeriesData]:
    """A stray line dated months ago does not mean that nothing was sold in the months between."""
    first = min(one.start for one in given)

    def volume(histories: Iterable[SeriesData]) -> float:
        return sum(
            float(np.nansum(np.abs(one.values[max(first - one.start, 0) : origin + 1 - one.start])))
            for one in histories
            if one.start <= origin
        )

    if 2 * volume(given) >= volume(before[one.key] for one in given if one.key in before):
        return given
    return [replace(one, values=np.where(one.values == 0, np.nan, one.values)) for one in given]


def _with_zeros(
    given: Sequence[SeriesData], before: dict[str, SeriesData], periods: range
) -> Sequence[SeriesData]:
    """In these periods, a series that has begun and has no value sold nothing."""

    def filled(new: SeriesData) -> SeriesData:
        old = before.get(new.key, new)
        start = min(old.start, new.start)
        stored, values = (
            window(one.start, one.values, start, periods.stop - start) for one in (old, new)
        )
        is_idle = np.isnan(stored) & np.isnan(values)
        is_idle[: max(periods.start - start, 0)] = False
        return replace(new, start=start, values=np.where(is_idle, 0.0, values))

    return (
        list(map(filled, (before | {one.key: one for one in given}).values())) if periods else given
    )


def _check_size(
    given: Sequence[SeriesData], before: dict[str, SeriesData], until: int | None
) -> None:
    """`until` is the period up to which every series will be filled, if any."""
    lengths = {}
    for key, new in (before | {one.key: one for one in given}).items():
        old = before.get(key, new)
        end = max(old.end, new.end) if until is None else until
        lengths[key] = end + 1 - min(old.start, new.start)
        if lengths[key] > MAX_PERIODS:
            raise ReadError(f"{quoted(key)} would have over {MAX_PERIODS:,} periods.")
    if len(lengths) > MAX_SERIES or sum(lengths.values()) > MAX_CELLS:
        raise ReadError(
            f"The dataset would have over {MAX_SERIES:,} series or {MAX_CELLS:,} values. "
            "Check the file's dates, or start another dataset with it."
        )


def _laid_over(old: SeriesData, new: SeriesData, cycle: Cycle, update: Update) -> SeriesData:
    start = min(old.start, new.start)
    count = max(old.end, new.end) + 1 - start
    before, after = (window(one.start, one.values, start, count) for one in (old, new))
    is_added = np.isnan(before) & ~np.isnan(after)
    is_restated = np.abs(after - before) > SAME * np.abs(before)
    if is_added.any() or is_restated.any():
        update.changed.add(new.key)
    update.added += int(np.count_nonzero(is_added))
    update.restated += int(np.count_nonzero(is_restated))
    for at in np.flatnonzero(is_restated)[: MOST_LISTED - len(update.first_restated)]:
        period = cycle.dataset.timeline.name(start + int(at))
        update.first_restated.append(Restatement(new.key, period, before[at], after[at]))
    return replace(new, start=start, values=np.where(is_added | is_restated, after, before))
