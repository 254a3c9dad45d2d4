"""A file of events: a name and two dates, and columns that say which series each one touches."""

import re
from dataclasses import dataclass
from pathlib import Path

from fdss.tables.errors import ReadError
from fdss.tables.limits import MAX_NAME
from fdss.tables.lists.keys import as_stored
from fdss.tables.lists.listing import Listing, listing_in
from fdss.tables.options import NO_OPTIONS, ReadOptions
from fdss.tables.timeline import DAY, Timeline
from forecasting.effects.known import LONGEST_KIND as LONGEST_KIND
from forecasting.effects.known import kind_of as kind_of

MOST_EVENTS = 100_000
_OWN_COLUMNS = ("name", "start", "end", "kind", "effect")
_EFFECT = re.compile(r"([-+]?(?:\d{1,6}(?:[.,]\d*)?|[.,]\d+)) ?(%?)")


@dataclass(frozen=True)
class EventRow:
    name: str
    kind: str
    # Days from 1970, both included. On a timeline without dates, the numbers of periods.
    first_day: int
    last_day: int
    narrowing: dict[str, str]  # By heading. `series` is the key.
    stated: float | None  # 0.3 is 30% more.
    row: int = 0  # In the file, for messages.


def read_events(
    path: Path, timeline: Timeline, options: ReadOptions = NO_OPTIONS
) -> list[EventRow]:
    """An event with no end lasts for its start: a day, or the month that 2024-03 names."""
    listing = listing_in(path, options, needed=("name", "start"), example="name, start and end")
    if len(listing.rows) > MOST_EVENTS:
        raise ReadError(f"The file has over {MOST_EVENTS:,} events. Split it.")
    dated = [name for name in ("start", "end") if listing.has(name)]
    spans = listing.spans(dated, timeline, options)
    others = {
        "series" if name.casefold() == "series" else name: listing.texts(name)
        for name in listing.headings
        if name and name.casefold() not in _OWN_COLUMNS
    }
    if "series" in others:
        others["series"] = as_stored(others["series"], options.precedent.keys)
    columns = zip(*map(listing.texts, _OWN_COLUMNS), strict=True)
    events = []
    for at, (name, start, end, kind, effect) in enumerate(columns):
        if not name or not start:
            raise listing.error(at, f"the event has no {'start' if name else 'name'}.")
        if len(name) > MAX_NAME or len(kind) > LONGEST_KIND:
            limits = f"{MAX_NAME} characters, and a kind {LONGEST_KIND}"
            raise listing.error(at, f"a name can have {limits}.")
        first, last = spans[start][0], spans[end or start][1]
        if last < first:
            raise listing.error(at, f"the event ends on {end}, before it starts on {start}.")
        if timeline.dated:
            first, last = first // DAY, last // DAY
        narrowing = {heading: texts[at] for heading, texts in others.items() if texts[at]}
        stated = _stated(effect, listing, at)
        row = int(listing.rows[at]) + 1
        events.append(EventRow(name, kind or kind_of(name), first, last, narrowing, stated, row))
    return events


def _stated(text: str, listing: Listing, at: int) -> float | None:
    if not text:
        return None
    match = _EFFECT.fullmatch(text.replace("−", "-").replace("\u00a0", " "))
    if not match:
        raise listing.error(at, "the effect is not a size. Write it like +30% or 0.3.")
    size = float(match[1].replace(",", ".")) / (100 if match[2] else 1)
    if not match[2] and abs(size) >= 5:
        raise listing.error(
            at, f"an effect of {text} would be {size:+,.0%}. Write it with a % sign."
        )
    if size < -1:
        raise listing.error(at, f"an effect of {text} would take away more than all demand.")
    return size
