"""New actuals laid over a dataset's history. What a file leaves out or blank is kept."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fdss.series.models import Cycle
from fdss.series.models import History as StoredHistory
from fdss.tables.errors import ReadError
from fdss.tables.limits import MAX_CELLS, MAX_PERIODS, MAX_SERIES
from fdss.tables.reading import History, Reading, quoted
from forecasting.arrays import window

MOST_LISTED = 50
SAME = 1e-13  # Excel keeps 15 digits.


@dataclass(frozen=True)
class Restatement:
    key: str
    period: str
    before: float
    after: float


@dataclass
class Update:
    histories: list[History] = field(default_factory=list)  # Whole, for the series in the file.
    vanished: list[History] = field(default_factory=list)  # As they were.
    new: list[str] = field(default_factory=list)
    added: int = 0
    restated: int = 0
    first_restated: list[Restatement] = field(default_factory=list)

    @property
    def changes_nothing(self) -> bool:
        return not (self.added or self.restated or self.new)

    @property
    def origin(self) -> int:
        return max(one.end for one in self.histories + self.vanished)


def update_from(cycle: Cycle, reading: Reading) -> Update:
    known = cycle.dataset.timeline
    if reading.timeline != known:
        raise ReadError(
            f"The file's periods are {reading.timeline.frequency}, such as "
            f"{reading.timeline.name(reading.series[0].end)}. This dataset's are "
            f"{known.frequency}, such as {cycle.origin_name}."
        )
    return update_with(cycle, reading.series, gaps_are_zero=reading.gaps_are_zero)


def update_with(cycle: Cycle, given: Sequence[History], *, gaps_are_zero: bool = False) -> Update:
    current, update = _stored(cycle), Update()
    if len(given) == len(current) == 1:  # A lone series is named after its column, which may vary.
        given = [replace(given[0], key=next(iter(current)))]
    before = _dropped_earlier(cycle, {one.key for one in given} - set(current)) | current
    if gaps_are_zero:
        given = _with_zeros(given, current, after=cycle.origin)
    _check_size(given, before)
    for history in given:
        if history.key not in current:
            update.new.append(history.key)
        old = before.get(history.key)
        update.histories.append(_laid_over(old, history, cycle, update) if old else history)
    keys = {history.key for history in given}
    update.vanished = [history for key, history in current.items() if key not in keys]
    return update


def _stored(cycle: Cycle) -> dict[str, History]:
    rows = cycle.histories.order_by("series").values_list("series__key", "start", "values")
    return {key: History(key, {}, start, values) for key, start, values in rows.iterator()}


def _dropped_earlier(cycle: Cycle, keys: set[str]) -> dict[str, History]:
    """A series that comes back gets its history back."""
    known = cycle.dataset.series.values_list("key", "pk")
    rows = StoredHistory.objects.filter(series__in=[pk for key, pk in known if key in keys])
    in_order = rows.order_by("cycle__number").values_list("series__key", "start", "values")
    return {key: History(key, {}, start, values) for key, start, values in in_order.iterator()}


def _with_zeros(
    given: Sequence[History], current: dict[str, History], *, after: int
) -> list[History]:
    """In order lines, a known series without a line in one of the file's new periods sold none."""
    first, last = max(min(one.start for one in given), after + 1), max(one.end for one in given)
    if first > last:
        return list(given)
    idle = {key: History(key, {}, last, np.zeros(1)) for key in current}
    return [
        replace(one, start=first, values=np.pad(one.values, (one.start - first, 0)))
        if one.key in current and one.start > first
        else one
        for one in (idle | {one.key: one for one in given}).values()
    ]


def _check_size(given: Sequence[History], before: dict[str, History]) -> None:
    lengths = {key: len(history.values) for key, history in before.items()}
    for new in given:
        old = before.get(new.key, new)
        lengths[new.key] = max(old.end, new.end) + 1 - min(old.start, new.start)
        if lengths[new.key] > MAX_PERIODS:
            raise ReadError(f"{quoted(new.key)} would have over {MAX_PERIODS:,} periods.")
    if len(lengths) > MAX_SERIES or sum(lengths.values()) > MAX_CELLS:
        raise ReadError(
            f"The dataset would have over {MAX_SERIES:,} series or {MAX_CELLS:,} values. "
            "Check the file's dates, or start another dataset with it."
        )


def _laid_over(old: History, new: History, cycle: Cycle, update: Update) -> History:
    start = min(old.start, new.start)
    count = max(old.end, new.end) + 1 - start
    before, after = (window(one.start, one.values, start, count) for one in (old, new))
    is_added = np.isnan(before) & ~np.isnan(after)
    is_restated = np.abs(after - before) > SAME * np.abs(before)
    update.added += int(np.count_nonzero(is_added))
    update.restated += int(np.count_nonzero(is_restated))
    for at in np.flatnonzero(is_restated)[: MOST_LISTED - len(update.first_restated)]:
        period = cycle.dataset.timeline.name(start + int(at))
        update.first_restated.append(Restatement(new.key, period, before[at], after[at]))
    return replace(new, start=start, values=np.where(is_added | is_restated, after, before))
