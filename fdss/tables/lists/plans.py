"""A file of planned values: a period, the drivers, and columns that say whose they are."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from math import isnan
from pathlib import Path

import numpy as np

from fdss.tables.columns import headings
from fdss.tables.columns.driver_columns import driver_numbers
from fdss.tables.errors import ReadError
from fdss.tables.finding.find_across import HEAD
from fdss.tables.finding.table import Table
from fdss.tables.limits import MAX_PERIODS, MAX_SPREAD
from fdss.tables.lists.listing import Listing, listing_under
from fdss.tables.options import ReadOptions
from fdss.tables.reader import read_grid
from fdss.tables.reading import Notes, quoted, some_of
from fdss.tables.timeline import DAY, Kind, Timeline

Narrowing = tuple[tuple[str, str], ...]  # Headings, each with a value. With none: every series.


@dataclass(frozen=True)
class PlanRows:
    """The rows that are for the same series."""

    narrowing: Narrowing
    values: dict[str, dict[int, float]]  # By driver and period.
    place: str  # Of the first, for messages.


def read_plans(
    path: Path, timeline: Timeline, options: ReadOptions, notes: Notes
) -> list[PlanRows]:
    """The precedent names the drivers, and the columns of a history that are of no use here."""
    known = options.precedent
    listing = _listing(path, options)
    dated_by = _period_heading(listing, options)
    drivers = [name for name in known.drivers if listing.has(name)]
    spare = [*known.unused, *known.every("value_column")]
    taken = {name.casefold() for name in (dated_by, *drivers, *spare, "")}
    others = [name for name in listing.headings if name.casefold() not in taken]
    if unused := [name for name in spare if listing.has(name) and name not in drivers]:
        notes.say(f"Not used: {some_of(list(map(quoted, unused)))}.")

    texts = listing.texts(dated_by)
    if "" in texts:
        raise listing.error(texts.index(""), "there is no period.")
    spans = listing.spans([dated_by], timeline, options)
    labels = list(zip(*map(listing.texts, others), strict=True)) or [()] * len(texts)
    places: dict[tuple[str, ...], int] = {}
    given: dict[tuple[str, ...], dict[str, dict[str, float]]] = defaultdict(dict)
    for name, numbers in _numbers(listing, drivers, options, notes):
        for at, (label, text, number) in enumerate(zip(labels, texts, numbers, strict=True)):
            if not isnan(number):
                places.setdefault(label, at)
                if given[label].setdefault(name, {}).setdefault(text, number) != number:
                    raise listing.error(at, f"{quoted(name)} has a second value for {text}.")
    if not given:
        raise ReadError(f"The file has no values under {some_of(list(map(quoted, drivers)))}.")
    periods = {text: _periods_in(*span, timeline) for text, span in spans.items()}
    _check_spread([by_text for own in given.values() for by_text in own.values()], periods)
    return [
        PlanRows(
            tuple((name, text) for name, text in zip(others, label, strict=True) if text),
            {name: _by_period(by_text, periods, timeline, notes) for name, by_text in own.items()},
            f"row {listing.rows[places[label]] + 1:,}",
        )
        for label, own in given.items()
    ]


def _listing(path: Path, options: ReadOptions) -> Listing:
    grid, names = read_grid(path, options), options.precedent.drivers
    for row in range(min(HEAD, len(grid.cells))):
        if {name.casefold() for name in names} & set(map(str.casefold, grid.row(row))):
            return listing_under(grid, row)
    raise ReadError(
        "The file needs a header with a column for the period, and one for any of this dataset's "
        f"drivers: {some_of(list(map(quoted, names)))}."
    )


def _period_heading(listing: Listing, options: ReadOptions) -> str:
    usual = ["period", *options.precedent.every("period_column")]
    hinted = [name for name in listing.headings if headings.hints(name, headings.PERIOD)]
    for name in usual + hinted:
        if listing.has(name):
            return str(name)
    raise ReadError("The file needs a column named “period”, with the date of each row.")


def _numbers(
    listing: Listing, drivers: list[str], options: ReadOptions, notes: Notes
) -> Iterator[tuple[str, list[float]]]:
    table = Table(listing.grid, listing.header, listing.rows, (), np.empty(0, np.int64), [])
    for name in drivers:
        yield name, driver_numbers(table, table.column(name), options, notes).tolist()


def _periods_in(first: int, last: int, timeline: Timeline) -> range:
    """Those that start in a span of moments or, if none does, the one that holds it."""
    if not timeline.dated:
        return range(first, last + 1)
    ends = timeline.periods_of(np.array([first, last]))
    if (inside := range(ends[0] + int(timeline.starts(ends)[0] < first), ends[1] + 1)) or (
        timeline.kind is Kind.WEEKDAYS and (first // DAY + 3) % 7 > 4
    ):
        return inside
    return range(ends[0], ends[0] + 1)


def _check_spread(plans: list[dict[str, float]], periods: dict[str, range]) -> None:
    """One value for a year is thousands in an hourly dataset."""
    added = [sum(len(periods[text]) - 1 for text in plan) for plan in plans]
    if max(added) > MAX_PERIODS or sum(added) > MAX_SPREAD:
        raise ReadError(
            f"The file's dates stand for {sum(added) + sum(map(len, plans)):,} values in this "
            "dataset's periods, which is too many. Plan a shorter time, or split the file."
        )


def _by_period(
    by_text: dict[str, float], periods: dict[str, range], timeline: Timeline, notes: Notes
) -> dict[int, float]:
    gathered = defaultdict(list)
    for text, number in by_text.items():
        for period in periods[text]:
            gathered[period].append(number)
    said = f"Where a {timeline.frequency.unit} has several dates, their values are averaged."
    if any(len(one) > 1 for one in gathered.values()) and all(one.text != said for one in notes):
        notes.say(said)
    return {period: sum(numbers) / len(numbers) for period, numbers in gathered.items()}
