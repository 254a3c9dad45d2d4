"""Zeros at the end of every series: a sheet's formulas for periods that have not happened yet."""

from dataclasses import replace
from datetime import date

import numpy as np

from fdss.tables.assembling.observations import Observations
from fdss.tables.options import ReadOptions
from fdss.tables.reading import Notes


def without_final_zeros(found: Observations, options: ReadOptions, notes: Notes) -> Observations:
    if options.final_zeros == "keep" or not found.value.size:
        return found
    end, timeline = int(found.period.max()), found.periods.timeline
    if found.value[found.period == end].any() or not found.value.any():
        return found
    last = int(found.period[found.value != 0].max())
    today = timeline.period_of(date.today()) if timeline.dated else last
    is_ahead = last < today <= end
    if options.final_zeros == "drop" or _stop_at_once(found, last, end, is_ahead=is_ahead):
        first = last + 1
    else:
        first = today if is_ahead else end + 1

    def span(start: int, stop: int) -> str:
        return " to ".join(dict.fromkeys(map(timeline.name, (start, stop))))

    if first > last + 1 and not _is_usual(found, last, first - 1 - last):
        notes.warn(
            f"Every series ends in zeros, in {span(last + 1, first - 1)}. They are read as "
            "history. If those periods had not happened yet, choose to leave out final zeros."
        )
    if first > end:
        return found
    notes.warn(
        f"Every series ends in zeros, in {span(first, end)}. They are left out, as periods that "
        "had not happened yet. If nothing was sold then, choose to keep final zeros."
    )
    keep = found.period < first
    kept = {name: getattr(found, name)[keep] for name in ("series", "period", "value", "row")}
    return replace(found, **kept, moment=None if found.moment is None else found.moment[keep])


def _stop_at_once(found: Observations, last: int, end: int, *, is_ahead: bool) -> bool:
    """One product may be discontinued, but several that always sold do not stop together."""
    selling = len(np.unique(found.series[(found.period == last) & (found.value != 0)]))
    is_plain = is_ahead or (selling > 1 and selling * (end - last) > 3)
    past = found.period <= last
    is_steady = np.mean(found.value[past] != 0) > 0.8 or selling >= 10
    return bool(is_plain and is_steady and not _is_usual(found, last, 1))


def _is_usual(found: Observations, last: int, length: int) -> bool:
    """Whether all series have been zero for as long before, as over a weekend or a winter."""
    written = np.unique(found.period[found.period <= last])
    selling = np.flatnonzero(np.isin(written, found.period[found.value != 0]))
    return bool(np.diff(selling).max(initial=0) > length)
