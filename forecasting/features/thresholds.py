"""When a statistic counts as a feature.

The paper's authors coded features by eye and give no thresholds, so these are our own, set on M1
without its holdback series.
"""

from dataclasses import dataclass, field, fields
from typing import Any


def _threshold(default: float, title: str, lowest: float, highest: float) -> Any:
    return field(default=default, metadata={"title": title, "range": (lowest, highest)})


@dataclass(frozen=True)
class Thresholds:
    trend_t: float = _threshold(2.0, "Clear trend: t-statistic of the slope", 0, 20)
    slope_change: float = _threshold(
        0.85, "Changing trend: difference in slope, as a share of the steeper", 0, 2
    )
    slope_change_t: float = _threshold(3.0, "Changing trend: t-statistic of that difference", 0, 20)
    recent_scatter: float = _threshold(
        0.047, "Unstable trend: recent scatter, as a share of range plus level", 0, 1
    )
    recent_changes: float = _threshold(
        3.0, "Suspicious pattern: recent changes, as a multiple of the earlier", 1, 20
    )
    step_size: float = _threshold(5.0, "Step: size, as a multiple of the usual change", 1, 50)
    extreme_share: float = _threshold(0.9, "Near an extreme: share of the earlier one", 0.5, 2)

    def __post_init__(self) -> None:
        for threshold in fields(self):
            lowest, highest = threshold.metadata["range"]
            value = getattr(self, threshold.name)
            is_number = isinstance(value, int | float) and not isinstance(value, bool)
            if not is_number or not lowest <= value <= highest:
                raise ValueError(f"The threshold {threshold.name} goes from {lowest} to {highest}.")


DEFAULT_THRESHOLDS = Thresholds()
