"""How a dataset's earlier files were read. One month's rows show too little to work it out."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

MOST_FORMER = 10


@dataclass(frozen=True)
class Precedent:
    """Unlike an option, each part applies only where the file leaves room for it.

    So a later file may have another layout, and is then read on its own evidence.
    """

    sheet: str = ""
    encoding: str = ""
    date_order: str = ""
    decimal: str = ""
    series_columns: Collection[str] = ()
    period_column: str = ""
    value_column: str = ""
    measure: str = ""
    joined_sheets: bool = False
    groups: Collection[str] = ()  # The names of subtotals, which one period cannot prove.
    attributes: Collection[str] = ()
    unused: Collection[str] = ()
    drivers: Collection[str] = ()
    percentages: bool = False
    order_lines: bool | None = None  # None until a file has shown it.
    dates: Sequence[Sequence[int]] = ()  # Of the lines summed into its latest periods.
    fiscal_year: dict[str, Any] = field(default_factory=dict)  # How labels became dates.
    week_system: str = ""
    long_weeks: tuple[str, int] | None = None  # Which day dates 13-week quarters, and its weekday.
    # 0.1.0 knew no fiscal periods and could take one for a part of the key, which must stay so.
    plain_periods: bool = False
    former: dict[str, list[Any]] = field(default_factory=dict)  # By part, the latest first.

    # From the dataset as it is now, and so not stored.
    keys: Collection[str] = field(default=(), repr=False)
    last_period: int | None = None

    def every(self, part: str) -> list[Any]:
        """What a part is and has been, the latest first."""
        return [one for one in (getattr(self, part), *self.former.get(part, ())) if one]

    def followed_by(self, settled: dict[str, Any]) -> Self:
        """One file with other headings does not make the usual ones forgotten."""
        former = {
            part: [one for one in self.every(part) if one != settled[part]][:MOST_FORMER]
            for part in _NAMES
            if part in settled
        }
        return replace(self, **settled, former=self.former | former)

    def to_json(self) -> dict[str, Any]:
        return {name: one for name, one in vars(self).items() if name not in _NOT_STORED}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        return cls(**stored)


_NAMES = ("sheet", "series_columns", "period_column", "value_column", "measure")
_NOT_STORED = ("keys", "last_period")
NO_PRECEDENT = Precedent()
