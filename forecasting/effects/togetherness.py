"""How far series move together. A thousand shops that share their luck are not a thousand cases."""

import numpy as np

from forecasting.arrays import Floats

WIDTHS = (1, 4, 12)  # Luck may be shared for a period, or for a stretch.


class Togetherness:
    def __init__(self) -> None:
        self._first, self._sums = 0, np.zeros(0)  # The series' surprises, summed by period.
        self._apart = np.zeros(len(WIDTHS))

    def add(self, first: int, surprises: Floats) -> None:
        if not self._sums.size:
            self._first = first
        before = max(self._first - first, 0)
        after = max(first + len(surprises) - self._first - len(self._sums), 0)
        if before or after:
            self._first, self._sums = self._first - before, np.pad(self._sums, (before, after))
        self._sums[first - self._first :][: len(surprises)] += surprises
        self._apart += _squares(first, surprises)

    @property
    def factor(self) -> float:
        """The variance of the sum over the sum of the variances: how many series count as one."""
        together = _squares(self._first, self._sums) / np.maximum(self._apart, 1e-9)
        return max(float(together.max()), 1.0)


def _squares(first: int, values: Floats) -> Floats:
    at = np.arange(len(values))
    sums = (np.bincount((at + first % width) // width, values) for width in WIDTHS)
    return np.array([one @ one for one in sums], dtype=float)
