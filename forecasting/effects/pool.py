"""Series in memory that learn effects together, and lend each other seasons net of them."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from forecasting.arrays import Floats
from forecasting.borrowing.groups import Member, Pool
from forecasting.context import Context
from forecasting.effects.learning import Learned, learn
from forecasting.effects.series import net_of_effects
from forecasting.frequency import Frequency


class LearningPool(Pool):
    """Nothing is learned until a series asks, and then from what its origin could see."""

    def __init__(
        self,
        members: Iterable[Member],
        frequency: Frequency,
        season_length: int | None,
        context: Context,
        *,
        borrows: bool = True,
    ) -> None:
        """`context` holds what all of the members share."""
        super().__init__(members)
        self._frequency, self._context, self._borrows = frequency, context, borrows
        self._length = season_length or frequency.season_length
        self._effects: dict[int, Learned] = {}

    def context(self, member: Member) -> Context:
        return replace(
            self._context,
            start=member.start,
            known=member.known,
            lend=partial(self.lend, member) if self._borrows else None,
            learned=partial(self.learned, member) if self._borrows and member.known else None,
        )

    def learned(self, member: Member, until: int) -> Learned:
        return self._learned_at(self._origin_for(member, self._length, until))

    def net(self, member: Member) -> Floats:
        return net_of_effects(member.values, self._frequency, self._length, self.context(member))

    def _learned_at(self, until: int) -> Learned:
        if until not in self._effects:
            cases = [(one.values, self.context(one)) for one in self._seen(until) if one.known]
            self._effects[until] = learn(cases, self._frequency, self._length)
        return self._effects[until]

    def _lenders(self, until: int) -> Iterable[Member]:
        for member in self._seen(until):
            if not member.known:
                yield member
                continue
            context = replace(self.context(member), learned=lambda _: self._learned_at(until))
            net = net_of_effects(member.values, self._frequency, self._length, context)
            yield replace(member, values=net)

    def _seen(self, until: int) -> Iterable[Member]:
        for member in self._members:
            if member.end <= until:
                yield member
            elif member.start <= until:
                yield replace(member, values=member.values[: until + 1 - member.start])
