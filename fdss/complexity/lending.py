"""Where a cycle's young series get their seasons: those stored with it, or a backtest's own."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property

from fdss.complexity.models import LentSeason
from fdss.series.attributes import attributes_by_series
from fdss.series.models import Cycle, History
from forecasting.arrays import Floats
from forecasting.borrowing.groups import Group, Member, Pool, SharedSeason, groups_of, loans_from
from forecasting.context import Loan


class Lenders:
    """For series that were loaded together. Nothing is read until one of them asks."""

    def __init__(
        self,
        cycle: Cycle,
        histories: Sequence[History] = (),
        values_of: Callable[[History], Floats] = lambda history: history.values,
        seasons: Sequence[LentSeason] | None = None,
    ) -> None:
        self.cycle, self._histories, self._values_of = cycle, histories, values_of
        self._given, self._pool = seasons, Pool(self.members())

    def members(self) -> Iterator[Member]:
        yield from map(self._member, self._histories)

    def lend(self, history: History, length: float, until: int) -> list[Loan]:
        """A backtest may not use what was learned later, so it learns from the series at hand."""
        if until < history.end:
            return self._pool.lend(self._member(history), length, until)
        return self.loans_to(self._groups[history.series_id], length)

    def loans_to(self, groups: Sequence[Group], length: float) -> list[Loan]:
        return loans_from(self._stored[length], groups)

    def _member(self, history: History) -> Member:
        return Member(self._groups[history.series_id], history.start, self._values_of(history))

    @cached_property
    def _groups(self) -> dict[int, list[Group]]:
        attributes = attributes_by_series(self.cycle, [one.series_id for one in self._histories])
        return {
            one.series_id: groups_of(one.series.key, attributes[one.series_id])
            for one in self._histories
        }

    @cached_property
    def _stored(self) -> Mapping[float, dict[Group, SharedSeason]]:
        rows = LentSeason.objects.filter(cycle=self.cycle) if self._given is None else self._given
        seasons: dict[float, dict[Group, SharedSeason]] = defaultdict(dict)
        for one in rows:
            seasons[one.length][one.name, one.value] = SharedSeason(
                one.lenders, one.profile, one.doubt
            )
        return seasons
