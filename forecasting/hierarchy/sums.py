"""The history from which a total is forecast."""

import numpy as np

from forecasting.arrays import Floats

FEWEST = 3  # A silence is filled with the mean of as many values as it is long, or of this many.
MOST_RESCALING = 4.0


def summand(values: Floats, start: int, first: int, origin: int, *, has_ended: bool) -> Floats:
    """A series that begins at period `start`, over `first` to `origin`, with nothing missing.

    It is zero before its launch and after its end. Gaps are bridged and a short silence at the end
    is filled, since a series that was not reported would otherwise look like a fall of the total.
    Nothing after `origin` is looked at.
    """
    seen = values[: max(origin + 1 - start, 0)]
    (known,), count = np.isfinite(seen).nonzero(), origin + 1 - first
    if not known.size:
        return np.zeros(count)
    if known.size == origin + 1 - start:  # Most series lack nothing.
        return np.concatenate([np.zeros(max(start - first, 0)), seen[max(first - start, 0) :]])
    silence = origin - start - int(known[-1])
    after = 0.0 if has_ended else seen[known[-max(silence, FEWEST) :]].mean()
    return np.interp(np.arange(count) + first - start, known, seen[known], left=0.0, right=after)


def turnover(values: Floats, start: int, first: int, origin: int, *, has_ended: bool) -> Floats:
    """What the series brought to its totals when it joined, and took from them when it left.

    Two rows over `first` to `origin`, which are summed like summands: its first value at its
    launch, and its last value in the period after its end. Zeros that lead a series with no others
    come before its launch.
    """
    seen = values[: max(origin + 1 - start, 0)]
    (known,), rows = np.isfinite(seen).nonzero(), np.zeros((2, origin + 1 - first))
    if not (sold := known[seen[known] != 0]).size:
        return rows
    launch = sold[0] if sold[0] == known[-len(sold)] else known[0]
    if start + launch > first:
        rows[0, start + launch - first] = seen[launch]
    if has_ended and first <= start + known[-1] < origin:
        rows[1, start + known[-1] + 1 - first] = seen[known[-1]]
    return rows


def total_history(summed: Floats, turnovers: Floats) -> Floats:
    """The sum of summands as if today's series had always been in it, like for like.

    Shops that join a file are no growth that the others will go on with. So the periods before each
    launch or ending are rescaled by its step, as a chained index is. Those that would have to be
    rescaled too far say little of today's series, and are missing.
    """
    joined, left = turnovers[:, 1:]
    before, after = summed[:-1], summed[1:]
    if summed.min() < 0 or not summed[-1] or not turnovers.any():
        return summed
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        steps = np.where(joined > 0, after / (after - joined), 1.0)
        steps *= np.where(left > 0, (before - left) / before, 1.0)
        # Where all were replaced at once, the newcomers are taken to succeed them.
        steps[(left > 0) & np.isclose(left, before, atol=0) & (joined > 0)] = 1.0
        factors = np.append(steps, 1.0)[::-1].cumprod()
        is_near = np.logical_and.accumulate(np.abs(np.log(factors)) <= np.log(MOST_RESCALING))
        return np.where(is_near, summed[::-1] * factors, np.nan)[::-1].copy()
