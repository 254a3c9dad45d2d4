"""Who gave each period its number, and why."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class Attribution:
    """People and reasons are by id. Neither is ever deleted once an adjustment has named it."""

    reason: int
    note: str
    by: int
    cycle: int  # The number of the cycle in which it was decided.
    approved_by: int | None = None
    total_change: int | None = None  # The change to a total that the number is a part of.


def by_period(stored: list[dict[str, Any]] | None) -> dict[int, Attribution]:
    found: dict[int, Attribution] = {}
    for group in stored or ():
        shared = Attribution(**{name: one for name, one in group.items() if name != "periods"})
        found |= dict.fromkeys(group["periods"], shared)
    return found


def grouped(attributions: Mapping[int, Attribution]) -> dict[Attribution, list[int]]:
    """Each with its periods, the earliest first."""
    periods = defaultdict(list)
    for period in sorted(attributions):
        periods[attributions[period]].append(period)
    return periods


def to_json(attributions: Mapping[int, Attribution]) -> list[dict[str, Any]]:
    return [asdict(one) | {"periods": periods} for one, periods in grouped(attributions).items()]
