"""An event as someone asks for it, before it is stored."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from django.db.models import Count

from fdss.events.calendar import as_planned, events_in
from fdss.events.models import Event
from fdss.planning.events.scopes import Scope
from fdss.series.models import Cycle
from fdss.workbench.models import Reason
from forecasting.effects.known import kind_of


@dataclass(frozen=True)
class Draft:
    name: str
    kind: str
    first_day: int
    last_day: int
    scope: Scope
    stated: float | None = None

    def __post_init__(self) -> None:
        if self.stated is not None:  # So that it is the same after a trip through a file.
            object.__setattr__(self, "stated", round(self.stated, 6))

    @classmethod
    def of_each(cls, events: Sequence[Event]) -> list[Self]:
        return [
            cls(one.name, one.kind, one.first_day, one.last_day, scope, one.stated)
            for one, scope in zip(events, Scope.of_each(events), strict=True)
        ]

    @classmethod
    def of(cls, event: Event) -> Self:
        return cls.of_each([event])[0]

    @property
    def place(self) -> tuple[int, int, Scope]:
        return self.first_day, self.last_day, self.scope

    @property
    def identity(self) -> tuple[object, ...]:
        """Two with the same are one event, unless they name different series."""
        days, is_named = (self.first_day, self.last_day), self.scope.series is not None
        return self.name.casefold(), days, self.scope.attributes, is_named

    def repeats(self, other: "Draft") -> bool:
        own, others = self.scope.series, other.scope.series
        return self.identity == other.identity and (own is None or bool(own & (others or set())))


@dataclass(frozen=True)
class Why:
    """For the adjustments that a stated size becomes."""

    reason: Reason | None = None
    note: str = ""


def usual_reason() -> Reason | None:
    reasons = Reason.objects.filter(is_active=True)
    tries = (reasons.filter(name__icontains=word).first() for word in ("promo", "event", ""))
    return next(filter(None, tries), None)


class Kinds:
    """Those in use. “promotion” is taken for “Promotion”, or it would lose its precedents."""

    def __init__(self, cycle: Cycle) -> None:
        counted = events_in(as_planned(cycle)).values("kind").annotate(count=Count("pk"))
        self.names: list[str] = [row["kind"] for row in counted.order_by("-count", "kind")]
        self._spelled = {name.casefold(): name for name in reversed(self.names)}

    def named(self, kind: str, name: str) -> str:
        text = " ".join(kind.split()) or kind_of(name)
        return self._spelled.setdefault(text.casefold(), text)
