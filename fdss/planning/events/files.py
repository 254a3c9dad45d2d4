"""Events from a file, with what each row would do, and the calendar as a file that reads back."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from django.db import transaction
from django.utils import timezone

from fdss.accounts.models import User
from fdss.errors import InputError
from fdss.events.calendar import as_planned, events_in
from fdss.events.models import CalendarChange, Event, EventFile
from fdss.planning.events.changes import Swap, apply_swaps, lock_calendar
from fdss.planning.events.days import check_days, day_iso, reading_options
from fdss.planning.events.drafts import Draft, Kinds, Why
from fdss.planning.events.scopes import Directory, Scope, UnknownError
from fdss.series.models import Cycle
from fdss.tables.errors import AmbiguityError
from fdss.tables.lists.events import EventRow, read_events
from fdss.tables.options import ReadOptions
from fdss.tables.reading import quoted
from fdss.tables.writing.writer import Row
from fdss.totals.naming import ATTRIBUTE
from forecasting.effects.known import kind_of

HEADINGS = ("name", "kind", "start", "end", "effect", "series")
KEPT_FOR = timedelta(days=7)
NEW, CHANGED, KNOWN = "new", "changed", "known"


@dataclass
class Reading:
    """Rows that differ only in the series that they name are one event."""

    lines: list[tuple[str, Event | None, Draft]] = field(default_factory=list)
    refused: list[tuple[int, str]] = field(default_factory=list)  # By row.
    unknown: dict[str, dict[str, None]] = field(default_factory=lambda: defaultdict(dict))

    @property
    def counts(self) -> Counter[str]:
        return Counter(outcome for outcome, _, _ in self.lines)

    @property
    def swaps(self) -> list[Swap]:
        return [(event, draft) for outcome, event, draft in self.lines if outcome != KNOWN]


def receive_events(
    cycle: Cycle, name: str, content: bytes, *, date_order: str = "", by: User
) -> EventFile:
    given = ReadOptions.from_json({"date_order": date_order})
    options = replace(given, precedent=reading_options(cycle.dataset).precedent)
    with TemporaryDirectory() as folder:
        (path := Path(folder, "events")).write_bytes(content)
        try:
            rows = read_events(path, cycle.dataset.timeline, options)
        except AmbiguityError as error:
            either = " or ".join(choice.label for choice in error.choices)
            remedy = "Say whether the day or the month comes first."
            raise InputError(f"{error.plain} It can be {either}. {remedy}") from None
    EventFile.objects.filter(at__lt=timezone.now() - KEPT_FOR).delete()
    stored = list(map(asdict, rows))
    return EventFile.objects.create(cycle=cycle, name=name[-255:], rows=stored, by=by)


def read_into(cycle: Cycle, file: EventFile, *, ignore_columns: bool = False) -> Reading:
    """A misspelt column would widen an event to all series, so it is only ignored when asked."""
    reading, events = Reading(), list(events_in(as_planned(cycle)))
    known: dict[object, list[tuple[Event, Draft]]] = defaultdict(list)
    for event, draft in zip(events, Draft.of_each(events), strict=True):
        known[draft.identity].append((event, draft))
    seen: dict[object, list[tuple[int, Draft]]] = defaultdict(list)
    for row, draft in _drafts(cycle, file, reading, ignore_columns):
        try:
            if twin := next((at for at, one in seen[draft.identity] if draft.repeats(one)), None):
                raise InputError(f"Row {twin:,} has this event with another kind or effect.")
            line = _line(draft, [pair for pair in known[draft.identity] if draft.repeats(pair[1])])
            reading.lines.append(line)
            seen[draft.identity].append((row, line[2] if line[0] == CHANGED else draft))
        except InputError as error:
            reading.refused.append((row, str(error)))
    reading.refused.sort()
    return reading


@transaction.atomic
def import_events(
    cycle: Cycle, file: EventFile, why: Why, *, ignore_columns: bool = False, by: User
) -> tuple[CalendarChange, Reading]:
    lock_calendar(cycle)
    reading = read_into(cycle, file, ignore_columns=ignore_columns)
    counts, refused = reading.counts, len(reading.refused)
    parts = {
        f"{counts[NEW]:,} event{'s' * (counts[NEW] != 1)} added": True,
        f"{counts[CHANGED]:,} changed": counts[CHANGED],
        f"{counts[KNOWN]:,} there already": counts[KNOWN],
        f"{refused:,} row{'s' * (refused != 1)} left out": refused,
    }
    said = f"From {quoted(file.name)}: {', '.join(part for part in parts if parts[part])}."
    return apply_swaps(cycle, reading.swaps, why, said=said, by=by)[0], reading


def event_rows(cycle: Cycle) -> Iterator[Row]:
    """A row for each series that an event names."""
    events, timeline = list(events_in(as_planned(cycle))), cycle.dataset.timeline
    columns = sorted({name for event in events for name, _ in event.attributes})
    directory = Directory(cycle)
    yield [*HEADINGS, *(ATTRIBUTE * (name.casefold() in HEADINGS) + name for name in columns)]
    for event, scope in zip(events, Scope.of_each(events), strict=True):
        days = [day_iso(timeline, day) for day in (event.first_day, event.last_day)]
        size = "" if event.stated is None else f"{event.stated * 100:.10g}%"
        values = [dict(scope.attributes).get(name, "") for name in columns]
        keys = [directory.keys[one] for one in sorted(scope.series or ())] or event.keys
        if keys or not event.names_series:
            yield from ([event.name, event.kind, *days, size, key, *values] for key in keys or [""])


def _drafts(
    cycle: Cycle, file: EventFile, reading: Reading, ignore_columns: bool
) -> Iterator[tuple[int, Draft]]:
    """Each with its first row."""
    directory, kinds = Directory(cycle), Kinds(cycle)
    rows = [EventRow(**one) for one in file.rows]
    headings = dict.fromkeys(name for row in rows for name in row.narrowing if name != "series")
    strange = {name: None for name in headings if directory.column_named(name) is None}
    reading.unknown["column"] = strange
    dropped = {"series", *(strange if ignore_columns else ())}
    found: dict[object, tuple[int, Draft, set[int]]] = {}
    for row in rows:
        attributes = {name: one for name, one in row.narrowing.items() if name not in dropped}
        try:
            check_days(cycle.dataset.timeline, row.first_day, row.last_day)
            scope = directory.scope(attributes, filter(None, [row.narrowing.get("series")]))
        except InputError as error:
            reading.refused.append((row.row, str(error)))
            if isinstance(error, UnknownError):
                reading.unknown[error.what][error.name] = None
            continue
        kind = kinds.named(row.kind, row.name)
        draft = Draft(row.name, kind, row.first_day, row.last_day, scope, row.stated)
        first = found.setdefault((draft.identity, kind, draft.stated), (row.row, draft, set()))
        first[2].update(scope.series or ())
    for at, draft, series in found.values():
        yield at, replace(draft, scope=Scope(draft.scope.attributes, frozenset(series) or None))


def _line(draft: Draft, same: list[tuple[Event, Draft]]) -> tuple[str, Event | None, Draft]:
    """A file adds series to an event and never takes any away. An empty cell changes nothing."""
    if not same:
        return NEW, None, draft

    def agrees(old: Draft) -> bool:
        return (says_no_kind or old.kind == draft.kind) and draft.stated in (None, old.stated)

    says_no_kind = draft.kind.casefold() == kind_of(draft.name).casefold()
    (event, old), own = same[0], draft.scope.series or frozenset()
    theirs = frozenset().union(*(one.scope.series or () for _, one in same))
    if own <= theirs and all(agrees(one) for _, one in same):
        return KNOWN, event, old
    if len(same) > 1 or not (agrees(old) or theirs <= own):
        raise InputError(
            f"{quoted(draft.name)} is in the calendar for other series too. Change it on its page."
        )
    merged = replace(
        old,
        kind=old.kind if says_no_kind else draft.kind,
        stated=old.stated if draft.stated is None else draft.stated,
        scope=replace(old.scope, series=own | theirs or None),
    )
    return CHANGED, event, merged
