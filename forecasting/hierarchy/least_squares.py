"""The sparse algebra of reconciling."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from forecasting.arrays import Bools, Floats, Ints

TOLERANCE, MOST_STEPS = 1e-9, 500


def summing_matrix(members: Sequence[Ints], count: int) -> Any:
    """Sparse, with a row for each total and a column for each of `count` series."""
    from scipy.sparse import csr_array  # Slow to import, and most runs have no totals.

    series = np.concatenate([np.zeros(0, np.int64), *members])
    ends = np.cumsum([0, *map(len, members)])
    return csr_array((np.ones(len(series)), series, ends), shape=(len(members), count))


@dataclass(frozen=True)
class Summing:
    """The summing matrix S, in two steps: series that are in the same totals make one cell."""

    cell_of: Ints
    into_cells: Any  # Sparse: cells by series.
    into_totals: Any  # Sparse: totals by cells.

    @classmethod
    def of(cls, members: Sequence[Ints], usable: Bools, count: int) -> tuple["Summing", Ints]:
        """With the positions of the totals kept: those that repeat no other, nor a series."""
        from scipy.sparse import csr_array

        distinct: dict[bytes, int] = {}
        for position in np.flatnonzero(usable).tolist():
            if len(members[position]) > 1:
                distinct.setdefault(np.sort(members[position]).tobytes(), position)
        kept = np.array(list(distinct.values()), dtype=np.int64)
        cell_of, unused = np.zeros(count, dtype=np.int64), 1
        for position in kept:  # Each total splits the cells that it cuts through.
            split, parts = np.unique(cell_of[members[position]], return_inverse=True)
            cell_of[members[position]] = unused + parts
            unused += len(split)
        _, examples, cell_of = np.unique(cell_of, return_index=True, return_inverse=True)
        whole = summing_matrix([members[at] for at in kept], count)
        into_cells = csr_array((np.ones(count), (cell_of, np.arange(count))))
        return cls(cell_of, into_cells, whole[:, examples]), kept

    def up(self, values: Floats) -> Floats:
        """From a row for each series to a row for each total."""
        return np.asarray(self.into_totals @ (self.into_cells @ values))

    def pulls(self, weights: Floats, variances: Floats, gaps: Floats) -> Floats:
        """S'(V + SWS')⁻¹ gaps, for diagonal V and W that differ from column to column.

        By conjugate gradients on all columns at once. Crossed levels would fill a factorisation.
        """
        up, down, cells = self.into_totals, self.into_totals.T, self.into_cells @ weights
        movable = up @ cells
        scales = np.divide(1, variances + movable, out=np.zeros_like(gaps), where=movable > 0)
        solution, residual = np.zeros_like(gaps), gaps.copy()
        direction = scales * residual
        size = _dots(residual, direction)
        enough = TOLERANCE**2 * size
        for _ in range(MOST_STEPS):
            if not (going := size > enough).any():
                break
            image = variances * direction + up @ (cells * (down @ direction))
            step = np.divide(size, _dots(direction, image), out=np.zeros_like(size), where=going)
            solution += step * direction
            residual -= step * image
            scaled = scales * residual
            before, size = size, _dots(residual, scaled)
            direction *= np.divide(size, before, out=np.zeros_like(size), where=going)
            direction += scaled
        return np.asarray(down @ solution)[self.cell_of]


def _dots(left: Floats, right: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->j", left, right))
