"""What a person tells about a series beyond its values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from forecasting.arrays import Floats


@dataclass(frozen=True)
class Event:
    """Days count from 1970 and include both ends. On an undated timeline they are periods."""

    name: str
    kind: str  # Events of one kind are each other's precedents.
    first_day: int
    last_day: int
    stated: float | None = None  # 0.3 for +30%. It is used where the kind has no precedent.

    def __post_init__(self) -> None:
        if self.last_day < self.first_day:
            raise ValueError(f"The event “{self.name}” ends before it starts.")
        if self.stated is not None and not -1 <= self.stated < float("inf"):
            raise ValueError(f"The effect of “{self.name}” must be a number from −100% up.")


@dataclass(frozen=True)
class Known:
    drivers: Mapping[str, Floats] = field(default_factory=dict)  # Each from `Context.start`.
    holidays: str = ""  # A calendar's code.
    events: Sequence[Event] = ()
    groups: Sequence[tuple[str, str]] = ()  # As in borrowing: its effects lean on these groups'.

    def __bool__(self) -> bool:
        return bool(self.drivers or self.holidays or self.events)


NOTHING_KNOWN = Known()
