"""`--holidays` and `--events`, and with `--drivers` what is then known of each series."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from fdss.command.files import tell
from fdss.errors import InputError
from fdss.tables.lists.events import read_events
from fdss.tables.options import ReadOptions
from fdss.tables.precedent import Precedent
from fdss.tables.reading import Reading, SeriesData, quoted, some_of
from forecasting.borrowing.groups import Member, groups_of
from forecasting.effects.calendars import check_calendar
from forecasting.effects.given import EventList
from forecasting.effects.known import Event, Known
from forecasting.effects.learning import NO_DATES


def add_effect_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--holidays", type=_calendar, metavar="CODE", help="a calendar, such as US or AU-VIC"
    )
    parser.add_argument(
        "--events", type=Path, metavar="FILE", help="name, start, end, and what narrows each"
    )


def _calendar(text: str) -> str:
    try:
        return check_calendar(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None


def attributes_of(history: SeriesData, reading: Reading) -> dict[str, str]:
    """The reader keeps a key's parts as attributes only where there are several."""
    keys = list(reading.precedent.series_columns)
    return history.attributes | {keys[0]: history.key} if len(keys) == 1 else history.attributes


class Foresight:
    """What the flags tell of each series."""

    def __init__(self, arguments: Namespace, reading: Reading) -> None:
        self._reading, self._holidays, timeline = (
            reading,
            arguments.holidays or "",
            reading.timeline,
        )
        if self._holidays and not (timeline.dated and timeline.frequency.year > 1):
            raise InputError(f"--holidays: {NO_DATES}")
        self._events = self._read(arguments.events) if arguments.events else None
        self.knows_any = bool(self._holidays or self._events or reading.drivers)

    def member(self, history: SeriesData) -> Member:
        groups = groups_of(history.key, history.attributes)
        if not self.knows_any:
            return Member(groups, history.start, history.values)
        events = self._events.of(self._named(history)) if self._events else ()
        known = Known(history.drivers, self._holidays, events, groups)
        return Member(groups, history.start, history.values, known)

    def _named(self, history: SeriesData) -> dict[str, str]:
        return {"series": history.key} | attributes_of(history, self._reading)

    def _read(self, path: Path) -> EventList:
        known = Precedent(keys={one.key for one in self._reading.series})
        try:
            events = EventList(
                (Event(row.name, row.kind, row.first_day, row.last_day, row.stated), row.narrowing)
                for row in read_events(path, self._reading.timeline, ReadOptions(precedent=known))
            )
            idle = events.check(map(self._named, self._reading.series))
        except (InputError, ValueError) as error:
            raise InputError(f"--events: {error}") from None
        if idle:
            tell(f"Some events touch no series: {some_of(list(map(quoted, idle)))}.", warning=True)
        return events
