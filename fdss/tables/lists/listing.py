"""A plain list under a header, such as events or planned values, whose columns go by name."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from fdss.tables.cells.grid import Grid, distinct
from fdss.tables.dating.naming import moments_meant
from fdss.tables.errors import AmbiguityError, Choice, ReadError
from fdss.tables.finding.find_across import HEAD
from fdss.tables.options import ReadOptions
from fdss.tables.parsing.periods import DATE_ORDERS
from fdss.tables.parsing.spellings import DAY_FIRST, MONTH_FIRST, Spelling, spellings_of
from fdss.tables.reader import read_grid
from fdss.tables.reading import quoted
from fdss.tables.timeline import DAY, Kind, Timeline
from fdss.tables.writing.writer import undefused
from forecasting.arrays import Ints
from forecasting.frequency import Frequency


@dataclass(frozen=True)
class Listing:
    grid: Grid
    header: int
    rows: Ints

    @cached_property
    def headings(self) -> list[str]:
        return list(map(undefused, self.grid.row(self.header)))

    @cached_property
    def _columns(self) -> dict[str, int]:
        return {name.casefold(): at for at, name in reversed(list(enumerate(self.headings)))}

    def has(self, heading: str) -> bool:
        return heading.casefold() in self._columns

    def texts(self, heading: str) -> list[str]:
        """Empty ones where there is no such column."""
        if (index := self._columns.get(heading.casefold())) is None:
            return [""] * len(self.rows)
        codes, texts = distinct(self.grid.cells[self.rows, index])
        texts = list(map(undefused, texts))
        return [texts[code] for code in codes.tolist()]

    def error(self, at: int, text: str) -> ReadError:
        return ReadError(f"In row {self.rows[at] + 1:,}: {text}")

    def spans(
        self, headings: Sequence[str], timeline: Timeline, options: ReadOptions
    ) -> dict[str, tuple[int, int]]:
        """By text, the first and last moment that it names; without dates, its period twice."""
        kind = Kind.DATES if timeline.dated else timeline.kind
        fitting: dict[str, list[Spelling]] = {}
        columns = list(map(self.texts, headings))
        for texts in columns:
            for text in dict.fromkeys(filter(None, texts)):
                fitting[text] = [one for one in spellings_of(text) if one.kind is kind]
                if not fitting[text]:
                    like = "date like 2024-01-31" if timeline.dated else "period like "
                    like += "" if timeline.dated else timeline.iso(12)
                    raise self.error(texts.index(text), f"{quoted(text)} is not a {like}.")
        order, spans = _date_order(fitting, options), {}
        for text, spellings in fitting.items():
            is_swappable = spellings[0] in (DAY_FIRST, MONTH_FIRST)
            if is_swappable and order not in spellings:
                at = next(texts.index(text) for texts in columns if text in texts)
                like = f"a date like {order.example}, as the others are taken to be"
                raise self.error(at, f"{quoted(text)} is not {like}.")
            spans[text] = _span(text, order if is_swappable else spellings[0], timeline)
        return spans


def listing_in(path: Path, options: ReadOptions, *, needed: Sequence[str], example: str) -> Listing:
    """Its header is the first row with all the `needed` headings."""
    grid = read_grid(path, options)
    for row in range(min(HEAD, len(grid.cells))):
        if set(needed) <= set(map(str.casefold, grid.row(row))):
            return listing_under(grid, row)
    raise ReadError(f"The file needs a header with the columns {example}.")


def listing_under(grid: Grid, header: int) -> Listing:
    folded = list(map(str.casefold, grid.row(header)))
    if twice := [name for name, count in Counter(folded).items() if name and count > 1]:
        raise ReadError(f"There are two columns {quoted(twice[0])}. Remove one.")
    is_written = grid.cells[header + 1 :] != ""
    rows = header + 1 + np.flatnonzero(is_written.any(axis=1))
    if not rows.size:
        raise ReadError("There is a header, but no rows under it.")
    beyond = is_written[:, max(i for i, name in enumerate(folded) if name) + 1 :].any(axis=1)
    if grid.separator and beyond.any():
        raise ReadError(
            f"Row {header + 2 + beyond.argmax():,} has more cells than the header. If a cell "
            f"contains {quoted(grid.separator)}, put it in quotes."
        )
    return Listing(grid, header, rows)


def spans_named(
    texts: Sequence[str], timeline: Timeline, options: ReadOptions
) -> list[tuple[int, int]]:
    """As `Listing.spans`, for dates that a person has typed together."""
    kind = Kind.DATES if timeline.dated else timeline.kind
    fitting = {text: [one for one in spellings_of(text) if one.kind is kind] for text in texts}
    for text, spellings in fitting.items():
        if not spellings:
            like = "date like 31 Jan 2024 or 2024-01-31, or a month like Jan 2024"
            like = like if timeline.dated else f"period like {timeline.iso(12)}"
            raise ReadError(f"{quoted(text)} is not a {like}.")
    try:
        order = _date_order(fitting, options)
    except AmbiguityError as error:
        either = " or ".join(choice.label for choice in error.choices)
        raise ReadError(f"{error.plain} Write {either}.") from None
    spelled = {text: order if order in fitting[text] else fitting[text][0] for text in texts}
    return [_span(text, spelled[text], timeline) for text in texts]


def _date_order(fitting: dict[str, list[Spelling]], options: ReadOptions) -> Spelling:
    """As stated, else as the dates themselves show, else as in the dataset's files."""
    if options.date_order:
        return DATE_ORDERS[options.date_order]
    swappable = {text: one for text, one in fitting.items() if one[0] in (DAY_FIRST, MONTH_FIRST)}
    for text, spellings in swappable.items():
        if not {DAY_FIRST, MONTH_FIRST} <= set(spellings) or "." in text[:3]:
            return spellings[0]
    unclear = [text for text in swappable if DAY_FIRST.parse(text) != MONTH_FIRST.parse(text)]
    if options.precedent.date_order or not unclear:
        return DATE_ORDERS.get(options.precedent.date_order, DAY_FIRST)
    days = Timeline(Frequency.DAILY)
    raise AmbiguityError(
        f"Which date is {quoted(unclear[0])}?",
        "Write the dates like 2024-01-31, or give --day-first or --month-first.",
        [
            Choice(days.name((one.parse(unclear[0]) or 0) // DAY), {"date_order": name})
            for name, one in DATE_ORDERS.items()
        ],
    )


def _span(text: str, spelling: Spelling, timeline: Timeline) -> tuple[int, int]:
    moment = spelling.parse(text)
    assert moment is not None
    if spelling.kind is not Kind.DATES:
        return moment, moment
    if spelling.unit is None:
        return moment, moment if ":" in text or moment % DAY else moment + DAY - 1
    first, stop = moments_meant(text, spelling, timeline)
    return first, stop - 1
