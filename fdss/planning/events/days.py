"""An event's days, read as people type them and written as they read them."""

from datetime import date, timedelta

import numpy as np

from fdss.display.numbers import format_percent
from fdss.errors import InputError
from fdss.events.calendar import spans_from
from fdss.series.models import Dataset
from fdss.tables.lists.listing import spans_named
from fdss.tables.options import ReadOptions
from fdss.tables.precedent import NO_PRECEDENT, Precedent
from fdss.tables.reading import some_of
from fdss.tables.timeline import DAY, MONTHS, Timeline
from forecasting.effects.calendars import EPOCH

LONGEST_DAYS, LONGEST_PERIODS = 3_660, 1_000


def reading_options(dataset: Dataset) -> ReadOptions:
    """03/04/2024 is read as in the dataset's own files."""
    known = Precedent.from_json(dataset.precedent) if dataset.precedent else NO_PRECEDENT
    return ReadOptions(precedent=known)


def days_named(dataset: Dataset, start: str, end: str) -> tuple[int, int]:
    """With no end, it lasts for its start: a day, or the month that “Mar 2024” names."""
    timeline, texts = dataset.timeline, [start.strip(), end.strip() or start.strip()]
    (first, _), (_, last) = spans_named(texts, timeline, reading_options(dataset))
    if timeline.dated:
        first, last = first // DAY, last // DAY
    check_days(timeline, first, last)
    return first, last


def check_days(timeline: Timeline, first: int, last: int) -> None:
    start, end = day_name(timeline, first), day_name(timeline, last)
    if last < first:
        raise InputError(f"It ends on {end}, before it starts on {start}.")
    if last - first >= (LONGEST_DAYS if timeline.dated else LONGEST_PERIODS):
        raise InputError(f"From {start} to {end} is too long for an event. Check the dates.")


def date_of(day: int) -> date:
    return EPOCH + timedelta(day)


def day_iso(timeline: Timeline, day: int) -> str:
    return date_of(day).isoformat() if timeline.dated else timeline.iso(day)


def day_name(timeline: Timeline, day: int) -> str:
    if not timeline.dated:
        return timeline.name(day)
    on = date_of(day)
    return f"{on.day} {MONTHS[on.month - 1]} {on.year}"


def days_in_words(timeline: Timeline, first: int, last: int) -> str:
    """3 to 9 Mar 2024."""
    start, end = day_name(timeline, first).split(), day_name(timeline, last).split()
    if first == last:
        return " ".join(end)
    for shared in (2, 1):
        if timeline.dated and start[-shared:] == end[-shared:]:
            start = start[:-shared]
            break
    return " ".join([*start, "to", *end])


def cover_in_words(timeline: Timeline, first: int, last: int) -> str:
    """So that one day of a week is not taken for the week."""
    count, unit = last + 1 - first, timeline.frequency.unit
    if not timeline.dated or unit in ("day", "hour"):
        return f"It lasts {count:,} {'day' if timeline.dated else 'period'}{'s' * (count > 1)}."
    start, end = timeline.periods_of(np.array([first, last]) * DAY).tolist()
    shares = spans_from(timeline, start, end + 1 - start).share_in(first, last)
    length, named = (
        f"It lasts {count:,} day{'s' * (count > 1)}",
        "the week from " * (unit == "week"),
    )
    whole = int((shares == 1).sum())
    parts = [f"{whole} whole {unit}{'s' * (whole > 1)}"] * bool(whole)
    for at in np.flatnonzero(shares < 1).tolist():
        part = f"{format_percent(shares[at])} of {named}{timeline.name(start + at)}"
        parts.insert(len(parts) if at else 0, part)
    return f"{length}: {some_of(parts)}."
