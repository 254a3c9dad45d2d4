"""How a dataset's earlier files were read. One month's rows show too little to work it out."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any, Self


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
    attributes: Collection[str] = ()
    unused: Collection[str] = ()
    order_lines: bool | None = None  # None until a file has shown it.

    # From the dataset as it is now, and so not stored.
    keys: Collection[str] = field(default=(), repr=False)
    last_period: int | None = None

    def to_json(self) -> dict[str, Any]:
        return {name: one for name, one in vars(self).items() if name not in _NOT_STORED}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        return cls(**stored)


_NOT_STORED = ("keys", "last_period")
NO_PRECEDENT = Precedent()
