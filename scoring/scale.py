"""Where a series stands among the others of its dataset."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from math import ceil
from typing import Any, Self, TypeVar

from forecasting.features.features import Features

T = TypeVar("T")

FEWEST_TO_RANK = 10
MOST_MEASURED = 2_000

Place = tuple[int, float]  # The score, then the usual error negated: the hardest sorts first.


@dataclass(frozen=True)
class Scale:
    """Learned once from a dataset, so that any one series can then be scored alone."""

    errors: Sequence[float]  # Sorted, and without the quiet series.
    places: Sequence[Place] = ()  # Sorted.

    def ranked(self, features: Features) -> Features:
        if features.usual_error is None or not self.errors:
            return features
        return replace(features, error_rank=_share_before(self.errors, features.usual_error))

    def position(self, points: int, features: Features) -> float:
        """The share of the dataset that is harder."""
        return _share_before(self.places, place_of(points, features))

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        return cls(stored["errors"], [(points, error) for points, error in stored["places"]])


def place_of(points: int, features: Features) -> Place:
    return points, -(features.usual_error or 0.0)


def sample_of(items: Sequence[T], most: int = MOST_MEASURED) -> Sequence[T]:
    """Evenly spread, and so much the same from one cycle to the next."""
    return items[:: max(ceil(len(items) / most), 1)]


def _share_before(ordered: Sequence[Any], item: Any) -> float:
    """Equals count as half."""
    return (bisect_left(ordered, item) + bisect_right(ordered, item)) / 2 / len(ordered)
