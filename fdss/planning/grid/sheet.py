"""Which rows and columns the grid shows. All of it lives in the address."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from django.core.paginator import Page, Paginator
from django.http import QueryDict

from fdss.planning.grid.columns import Column, columns_of, compared_steps
from fdss.planning.grid.loading import Loader
from fdss.planning.grid.rows import Cell, Row
from fdss.totals.models import Ledger
from fdss.totals.naming import query_for
from fdss.workbench.totals.group import Group
from fdss.workbench.worklist.selection import DEFAULT_SORT
from forecasting.hierarchy.levels import BOTTOM, JOINT

ROWS, PERIODS = 50, 36  # On a page.
MOST_ADDED_UP = 2_000  # Series in a selection that is no stored total, and so has no sums ready.


@dataclass(frozen=True)
class Line:
    """A row, laid out in the columns."""

    row: Row
    title: str  # Its name, without what the whole selection has in common.
    cells: list[Cell]
    last_year: float
    change: float | None


@dataclass(frozen=True)
class Sheet:
    group: Group
    ledger: Ledger | None  # None where the series do not add up.
    query: QueryDict

    @cached_property
    def levels(self) -> dict[str, str]:
        """What the rows can be: the titles, by their value in the address. The coarsest first."""
        selection, titles = self.group.selection, {}
        if self.ledger and selection.is_by_attributes:
            fixed = {name for name, _ in selection.attributes}
            for number, level in enumerate(self.ledger.levels):
                if fixed < set(level):
                    titles[str(number)] = " × ".join(name for name in level if name not in fixed)
        return titles | {BOTTOM: "Series"}

    @cached_property
    def level(self) -> str:
        if (asked := str(self.query.get("rows", ""))) in self.levels:
            return asked
        is_whole = self.group.stored and self.group.selection.sort == DEFAULT_SORT
        return next(iter(self.levels)) if is_whole else BOTTOM

    @property
    def level_title(self) -> str:
        return self.levels[self.level]

    @cached_property
    def count(self) -> int:
        """Of the selected series."""
        stored = self._stored_size
        return self.group.selection.count(self.group.cycle) if stored is None else stored

    @property
    def _stored_size(self) -> int | None:
        return self.group.stored.size if self.ledger and self.group.stored else None

    @cached_property
    def page(self) -> "Page[Any]":
        pages = Paginator(self._series() if self.level == BOTTOM else self._totals(), ROWS)
        if self.level == BOTTOM:
            pages.count = self.count
        return pages.get_page(self.query.get("page"))

    @cached_property
    def periods(self) -> "Page[int]":
        offsets = range(self.group.cycle.horizon)
        return Paginator(offsets, PERIODS, orphans=4).get_page(self.query.get("periods"))

    @cached_property
    def columns(self) -> list[Column]:
        shown = range(self.periods.start_index() - 1, self.periods.end_index())
        return columns_of(self.group.cycle, shown)

    @property
    def compared(self) -> int:
        return compared_steps(self.group.cycle)

    @cached_property
    def lines(self) -> list[Line]:
        load = self._loader.series if self.level == BOTTOM else self._loader.totals
        return [self._line(row) for row in load([int(pk) for pk in self.page.object_list])]

    @property
    def is_too_large_to_add(self) -> bool:
        return bool(self.ledger) and self._stored_size is None and self.count > MOST_ADDED_UP

    @cached_property
    def sums(self) -> Line | None:
        """One series needs none, since it is its own total."""
        if not self.ledger or self.count < 2 or self.is_too_large_to_add:
            return None
        has_series = self.group.stored or self.group.history_ids
        return self._line(self._loader.selected()) if has_series else None

    @property
    def trail(self) -> list[tuple[str, str]]:
        """The way back up: a name and a query for each wider selection."""
        selection = self.group.selection
        order = self.group.cycle.dataset.hierarchy.columns
        pairs = sorted(selection.attributes, key=lambda pair: (*order, pair[0]).index(pair[0]))
        depth = len(pairs) - selection.is_by_attributes
        wider = [(pairs[at][1], query_for(pairs[: at + 1])) for at in range(depth)]
        return [("All series", ""), *wider] if selection.is_filtered else []

    @property
    def kept(self) -> list[tuple[str, Any]]:
        """The selection as fields, for a search within it."""
        return list(QueryDict(replace(self.group.selection, search="").query[1:]).items())

    @cached_property
    def _loader(self) -> Loader:
        return Loader(self.group, self.ledger)

    def _line(self, row: Row) -> Line:
        parts = row.name.split(JOINT)
        for _, value in self.group.selection.attributes:
            if value in parts:
                parts.remove(value)
        title, cells = JOINT.join(parts) or row.name, list(row.cells(self.columns))
        return Line(row, title, cells, *row.against_last_year(self.compared))

    def _series(self) -> Any:
        group = self.group
        if self.ledger and group.stored and group.selection.sort == DEFAULT_SORT:
            return group.stored.members
        return group.selection.of(group.cycle).values_list("pk", flat=True)

    def _totals(self) -> Any:
        totals = self.group.cycle.totals.filter(level=int(self.level)).order_by("-volume", "id")
        wanted = {query_for([pair])[1:] for pair in self.group.selection.attributes}
        if not wanted:
            return totals.values_list("pk", flat=True)
        for pair in wanted:  # The database narrows them down, but finds North in Northeast too.
            totals = totals.filter(query__contains=pair)
        found = totals.values_list("pk", "query")
        return [pk for pk, query in found if wanted <= set(query[1:].split("&"))]
