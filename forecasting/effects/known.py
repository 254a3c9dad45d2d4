"""What a person tells about a series beyond its values."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from forecasting.arrays import Floats

LONGEST_KIND = 80
_NUMBERED = re.compile(r"(?:[\s,_#/–-]+[(']?(?:[qw]|fy)?\d+\)?|(?<=[^\W\d_])\d{4})$", re.I)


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
    of_series: Floats | None = None  # For a total: the factors that its series' effects come to.

    def __bool__(self) -> bool:
        return bool(self.drivers or self.holidays or self.events) or self.of_series is not None


NOTHING_KNOWN = Known()


def kind_of(name: str) -> str:
    """“Spring sale 2024” and “Spring sale #2” are both of the kind “Spring sale”."""
    kind = name.strip()
    while (shorter := _NUMBERED.sub("", kind)) != kind and shorter:
        kind = shorter
    return kind[:LONGEST_KIND]
