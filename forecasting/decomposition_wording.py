"""A decomposition's verdict, explained in the names of the series themselves."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from forecasting.decomposition import Decomposed

# What `benchmarks/decomposition.py` finds.
CAUTION = (
    "The verdict follows tests that Armstrong, Collopy and Yokum (2005) propose. "
    "In our own trials it was a poor guide to which forecast would be more accurate."
)


@dataclass(frozen=True)
class Names:
    """As they would stand in the middle of a sentence."""

    total: str
    volume: str
    rate: str

    @classmethod
    def of_rate(cls, total: str, volume: str) -> Self:
        return cls(total, volume, f"the ratio of {total} to {volume}")

    @classmethod
    def of_share(cls, total: str, market: str) -> Self:
        return cls(total, market, f"the share of {total}")


def reasons(made: Decomposed, names: Names) -> list[str]:
    return [_forces(made, names), _accuracy(made, names), _steadiness(made, names)]


def _forces(made: Decomposed, names: Names) -> str:
    volume, rate = made.pushes
    if volume is None or rate is None:
        parts = zip((names.volume, names.rate), made.pushes, strict=True)
        unknown = " and on ".join(name for name, push in parts if push is None)
        return f"The forces on {unknown} are unknown, so the split cannot be recommended."
    if volume is rate:
        return (
            f"The forces push both {names.volume} and {names.rate} {volume}. "
            "They do not conflict, so the split is not recommended."
        )
    return f"The forces conflict: they push {names.volume} {volume}, and {names.rate} {rate}."


def _accuracy(made: Decomposed, names: Names) -> str:
    if made.more_accurate is None:
        return "The history is too short for the accuracy test."
    total, *parts = made.errors
    volume, rate = (np.count_nonzero(part < total) for part in parts)
    reach = f"1 to {total.size} periods" if total.size > 1 else "one period"
    return (
        f"The accuracy test {_result(made.more_accurate)}. In past forecasts {reach} ahead, "
        f"{names.volume} had smaller errors than {names.total} at {volume} of {total.size} "
        f"horizon{'s' * (total.size > 1)}, and {names.rate} at {rate}. "
        "Each needs more than half."
    )


def _steadiness(made: Decomposed, names: Names) -> str:
    total, volume, rate = (f"{scatter:.1%}" for scatter in made.scatters)
    return (
        f"The steadiness test {_result(made.steadier)}. While {names.total} strays from its trend "
        f"by {total}, {names.volume} strays by {volume} and {names.rate} by {rate}. "
        "Each has to stray less."
    )


def _result(passed: bool) -> str:
    return "passed" if passed else "failed"
