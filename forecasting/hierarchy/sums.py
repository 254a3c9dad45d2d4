"""The history from which a total is forecast."""

import numpy as np

from forecasting.arrays import Floats, window

FEWEST = 3  # A silence is filled with the mean of as many values as it is long, or of this many.


def summand(values: Floats, start: int, first: int, origin: int, *, has_ended: bool) -> Floats:
    """A series that begins at period `start`, over `first` to `origin`, with nothing missing.

    It is zero before its launch and after its end. Gaps are bridged and a short silence at the end
    is filled, since a series that was not reported would otherwise look like a fall of the total.
    Nothing after `origin` is looked at.
    """
    seen = values[: max(origin + 1 - start, 0)]
    known = np.flatnonzero(np.isfinite(seen))
    count = origin + 1 - first
    if not known.size:
        return np.zeros(count)
    if known.size == origin + 1 - start:
        return np.nan_to_num(window(start, seen, first, count), copy=False)
    silence = origin - start - int(known[-1])
    after = 0.0 if has_ended else seen[known[-max(silence, FEWEST) :]].mean()
    return np.interp(np.arange(count) + first - start, known, seen[known], left=0.0, right=after)
