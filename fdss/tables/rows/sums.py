"""Which rows are the sums of their neighbours. Numbers in, a tree out."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field

import numpy as np

from forecasting.arrays import Bools, Floats

ENOUGH = 6  # Sums that chance would have to get right.
ROUNDING = 0.002  # Of a sum: more than this is not put down to its parts being rounded.
MOST_TRIED = 12

Tree = dict[int, list[int]]  # Each subtotal's own rows, some of which may be subtotals.


@dataclass(frozen=True)
class Lines:
    values: Floats  # A row for each line of the report; nothing is 0.
    certain: Bools  # They say that they are totals, and can be nothing else.
    hinted: Bools  # They are totals if they add up.
    barred: Bools  # They are known to be series.
    unit: float = field(init=False)

    def __post_init__(self) -> None:
        whole = (
            one
            for one in (1, 0.1, 0.01)
            if np.allclose(np.round(self.values / one) * one, self.values, rtol=1e-12)
        )
        object.__setattr__(self, "unit", next(whole, 0.001))

    def add_up(self, total: int, parts: list[int]) -> bool:
        size = np.abs(self.values[total])
        slack = np.minimum(self.unit * (len(parts) + 1) / 2, ROUNDING * size) + 1e-9 * size
        return bool((np.abs(self.values[parts].sum(axis=0) - self.values[total]) <= slack).all())


def subtotals_in(lines: Lines) -> tuple[Tree, list[int]]:
    """The subtotals, and the rows that add up like one but may do so by chance."""
    count = len(lines.values)
    trees = [
        _tree(lines, order, fewest)
        for fewest in (2, 1)
        for order in (range(count), range(count - 1, -1, -1))
    ]
    believed = [_believed(lines, tree) for tree in trees]

    def merit(tree: Tree) -> tuple[int, int]:
        confirmed = [parts for total, parts in tree.items() if parts and lines.add_up(total, parts)]
        return sum(len(parts) for parts in confirmed if len(parts) > 1), len(confirmed)

    best = max(believed, key=merit)
    doubtful = [
        total
        for tree in trees[:2]
        for total, parts in tree.items()
        if total not in best and _evidence(lines, total, parts) >= 3
    ]
    return best, [] if best else doubtful


def _tree(lines: Lines, order: range, fewest: int) -> Tree:
    """Each row is tried as the sum of the latest rows and subtotals that have no subtotal yet."""
    sizes = lines.values.sum(axis=1).tolist()
    is_blank = (np.count_nonzero(lines.values, axis=1) == 0).tolist()
    tree: Tree = {}
    open_rows: list[int] = []
    running = [0.0]
    for row in order:
        is_marked = lines.certain[row] or lines.hinted[row]
        start = None
        if not (is_blank[row] or lines.barred[row]):
            start = _start(lines, row, sizes[row], open_rows, running, 1 if is_marked else fewest)
        if start is None and lines.certain[row]:
            start = len(open_rows)
            while start and open_rows[start - 1] not in tree:
                start -= 1
        if start is not None:
            while start and is_blank[open_rows[start - 1]] and open_rows[start - 1] not in tree:
                start -= 1
            tree[row] = open_rows[start:]
            del open_rows[start:], running[start + 1 :]
        open_rows.append(row)
        running.append(running[-1] + sizes[row])
    return tree


def _start(
    lines: Lines, row: int, size: float, open_rows: list[int], running: list[float], fewest: int
) -> int | None:
    wanted, slack = running[-1] - size, ROUNDING * abs(size) + 1e-9 * abs(running[-1])
    last = len(open_rows) - fewest
    near = range(bisect_left(running, wanted - slack), bisect_right(running, wanted + slack))
    # Returns can make the running sum fall, so the nearest rows are tried in any case.
    starts: list[int] = [*range(last, max(last - MOST_TRIED, -1), -1), *near[:MOST_TRIED]]
    for start in starts:
        is_near = start <= last and abs(running[start] - wanted) <= slack
        if is_near and lines.add_up(row, open_rows[start:]):
            return start
    return None


def _believed(lines: Lines, tree: Tree) -> Tree:
    """Unmarked sums count where they make up a whole report, or are too exact to be chance."""
    inside = {part for parts in tree.values() for part in parts}
    loose = len(lines.values) - len(inside | set(tree))
    evidence = {total: _evidence(lines, total, parts) for total, parts in tree.items()}
    several = sum(bool(parts) for parts in tree.values()) > 1
    is_marked = lines.certain | lines.hinted
    needed = ENOUGH // 2 if len(tree) > 2 or is_marked[list(tree)].any() else ENOUGH - 2
    if sum(evidence.values()) > 2:  # Then a group of one row, which it equals, counts too.
        needed -= 2 * sum(len(parts) == 1 for parts in tree.values())
    if several and 5 * loose <= len(tree) and sum(evidence.values()) >= needed:
        return tree
    return {
        total: parts
        for total, parts in tree.items()
        if lines.certain[total]
        or (lines.hinted[total] and len(parts) > 1 and (evidence[total] > 1 or not loose))
        or _evidence(lines, total, parts, as_shares=True) >= ENOUGH * (2 if loose > 20 else 1)
    }


def _evidence(lines: Lines, total: int, parts: list[int], *, as_shares: bool = False) -> int:
    """How many different sums of two or more numbers come out right.

    As shares, rows that only keep their proportions count once: 100, 200 and 300 in one season.
    """
    values, sums = lines.values[parts], lines.values[total]
    telling = (np.count_nonzero(values, axis=0) > 1) & (sums != 0)
    if not telling.any() or not lines.add_up(total, parts):
        return 0
    largest = values[np.abs(values).sum(axis=1).argmax(), telling]
    found = np.round(largest / sums[telling], 2) if as_shares else largest + 1j * sums[telling]
    return len(np.unique(found))
