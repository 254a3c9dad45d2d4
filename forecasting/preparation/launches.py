"""The climb with which a new item starts, which is no trend to extend."""

from forecasting.arrays import Floats
from forecasting.frequency import Frequency
from forecasting.kernels import kernel
from forecasting.statistics import fit_line, median

LONGEST_RAMP = dict(zip(Frequency, (0, 6, 18, 52, 180, 0), strict=True))
FIRST_PERIODS = dict(zip(Frequency, (0, 3, 8, 20, 42, 0), strict=True))
LOW_START, NEARLY, FEWEST_LEVEL = 0.25, 0.85, 3
STRAIGHT, CLIMBING = 0.98, 0.6  # How well a line fits, as R².


@kernel
def ramp_length(y: Floats, longest: int) -> int:
    """How many periods a launch took to level off; 0 if it is none, or is still climbing."""
    for end in range(2, min(longest, len(y) - FEWEST_LEVEL) + 1):
        if not y[0] < LOW_START * y[end]:
            continue
        after = y[end : end + max(2 * end, 6)]
        level = median(after)
        if y[end] < NEARLY * level:
            continue
        if y[0] < LOW_START * level and y[end:].min() > max(2 * y[0], LOW_START * level):
            climb = (y[end] - y[0]) / end
            if fit_line(after)[1] < climb / 3:
                return end
    return 0


def is_starting(y: Floats, frequency: Frequency, *, after_ramp: bool) -> bool:
    """Whether the history is only an item's first weeks. A ruler-straight line is a trend."""
    if len(y) > FIRST_PERIODS[frequency] or y.min() < 0:
        return False
    if after_ramp:
        return True
    is_launch = y[0] < 0.5 * y[len(y) // 2 :].mean()
    if fit_line(y)[4] > STRAIGHT and (len(y) >= 8 or not is_launch):
        return False
    return bool(is_launch or 2 * len(y) <= FIRST_PERIODS[frequency] + 4)


def has_levelled(y: Floats, frequency: Frequency, *, after_ramp: bool) -> bool:
    """Whether a young item's only trend is the climb from its launch."""
    if not FIRST_PERIODS[frequency] or len(y) >= 2 * frequency.year:
        return False
    is_launch = after_ramp or y[:3].mean() < 0.5 * median(y)
    return bool(is_launch and fit_line(y[len(y) // 3 :])[4] < CLIMBING)
