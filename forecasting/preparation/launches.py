"""The climb with which a new item starts, which is no trend to extend."""

from forecasting.arrays import Floats
from forecasting.frequency import Frequency, periods_by_frequency
from forecasting.kernels import kernel
from forecasting.statistics import fit_line, median

LONGEST_RAMP = periods_by_frequency(0, 6, 18, 52, 180, 0)
FIRST_PERIODS = periods_by_frequency(0, 3, 8, 20, 42, 0)
LOW_START, NEARLY, FEWEST_LEVEL = 0.25, 0.85, 3
TRICKLE, FALLEN = 0.05, 0.4
STRAIGHT, CLEAR, CLIMBING = 0.98, 0.85, 0.6  # How well a line fits, as R².


@kernel
def ramp_length(y: Floats, longest: int) -> int:
    """How many periods a launch took to level off; 0 if it is none, or is still climbing."""
    dormant = _dormant_length(y)
    if longest > 0 and dormant > 0:
        return dormant
    highest = y[0]
    for end in range(2, min(longest, len(y) - FEWEST_LEVEL) + 1):
        highest = max(highest, y[end - 1])
        if y[0] < LOW_START * highest and y[end] < FALLEN * highest:  # A season, not a launch.
            return 0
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


@kernel
def _dormant_length(y: Floats) -> int:
    """A trickle of samples, from which sales leapt to a level that they have kept."""
    level = median(y[len(y) - min(len(y), 12) :])
    end = 0
    while end < len(y) and y[end] < TRICKLE * level:
        end += 1
    if end < FEWEST_LEVEL or len(y) - end < 2 * FEWEST_LEVEL:
        return 0
    return end if max(y[end], y[end + 1]) > 0.5 * level else 0


def is_starting(y: Floats, frequency: Frequency, *, after_ramp: bool) -> bool:
    """Whether the history is only an item's first weeks. A ruler-straight line is a trend."""
    if len(y) > FIRST_PERIODS[frequency] or y.min() < 0:
        return False
    if after_ramp:
        return True
    is_launch = y[0] < 0.5 * y[len(y) // 2 :].mean()
    _, slope, _, _, fit = fit_line(y)
    if fit > (CLEAR if slope < 0 and len(y) >= 8 else STRAIGHT) and (len(y) >= 8 or not is_launch):
        return False
    return bool(is_launch or 2 * len(y) <= FIRST_PERIODS[frequency] + 4)


def is_young_launch(y: Floats, frequency: Frequency, *, after_ramp: bool) -> bool:
    if not FIRST_PERIODS[frequency] or len(y) >= 2 * frequency.year:
        return False
    return bool(after_ramp or y[: 2 + (len(y) > 12)].mean() < 0.5 * median(y))


def has_levelled(y: Floats) -> bool:
    """Whether a launch's climb is over, or lost in the noise."""
    latest = fit_line(y[-max(len(y) // 4, 4) :])[1]
    return fit_line(y[len(y) // 3 :])[4] < CLIMBING or latest < fit_line(y)[1] / 2
