"""Which rows are the sums of their neighbours. Numbers in, a tree out."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from forecasting.arrays import Bools, Floats

ENOUGH = 6  # Sums that chance would have to get right.
ROUNDING = 0.002  # Of a sum: more than this is not put down to its parts being rounded.
COARSE = 0.1  # The same for small figures, which need more to be believed.
MOST_TRIED = 12
SHORT = 20  # Lines. Among more, some three sums are bound to come out right.

Tree = dict[int, list[int]]  # Each subtotal's own rows, some of which may be subtotals.


@dataclass(frozen=True)
class Lines:
    values: Floats  # A row for each line of the report; nothing is 0.
    certain: Bools  # They say that they are totals, and can be nothing else.
    hinted: Bools  # They are totals if they add up.
    barred: Bools  # They are known to be series.
    rounding: float = ROUNDING

    @cached_property
    def unit(self) -> float:
        """What the figures are rounded to."""
        values = self.values
        whole = (
            one
            for one in (1000, 100, 10, 1, 0.1, 0.01)
            if np.allclose(np.round(values / one) * one, values, rtol=1e-12)
        )
        return next(whole, 0.001)

    @cached_property
    def sizes(self) -> list[float]:
        sizes: list[float] = self.values.sum(axis=1).tolist()
        return sizes

    @property
    def coarse(self) -> "Lines":
        return replace(self, rounding=COARSE)

    def add_up(self, total: int, parts: list[int]) -> bool:
        size = np.abs(self.values[total])
        most = self.rounding * (size.mean() if self.rounding == COARSE else size)
        slack = np.minimum(self.unit * (len(parts) + 1) / 2, most) + 1e-9 * size
        return bool((np.abs(self.values[parts].sum(axis=0) - self.values[total]) <= slack).all())


def subtotals_in(lines: Lines) -> tuple[Tree, Tree]:
    """The subtotals, and the rows that add up like one but may do so by chance."""
    trees = _trees(lines)
    best = max((_believed(lines, tree) for tree in trees), key=lambda tree: _merit(lines, tree))
    is_short = len(lines.values) <= SHORT
    doubtful = {
        total: parts
        for tree in trees[:2]
        for total, parts in tree.items()
        if (is_short and not best and _evidence(lines, total, parts) >= 3)
        or (total not in best and _evidence(lines, total, parts, as_shares=True) >= ENOUGH)
    }
    if np.median(np.abs(lines.values)) * ROUNDING < 10 * lines.unit and _loose(lines, best):
        return _with_rounded(lines.coarse, best, doubtful)
    return best, doubtful


def _with_rounded(lines: Lines, best: Tree, doubtful: Tree) -> tuple[Tree, Tree]:
    """Small rounded figures add up by chance more easily, so the sums must also rise and fall."""

    def swings(total: int, parts: list[int]) -> int:
        strides = len(np.unique(lines.values[total] // (lines.unit * (len(parts) + 1))))
        return min(strides, _evidence(lines, total, parts))

    tree = max(_trees(lines), key=lambda tree: _merit(lines, tree))
    is_whole = sum(map(bool, tree.values())) > 1 and 5 * _loose(lines, tree) <= len(tree)
    if is_whole and sum(swings(*group) for group in tree.items()) >= ENOUGH:
        return tree, {}
    best, doubtful = dict(best), dict(doubtful)
    for total, parts in tree.items():
        if total not in best and lines.hinted[total] and swings(total, parts) >= ENOUGH // 2:
            best[total] = parts
        elif total not in best and swings(total, parts) >= ENOUGH:
            doubtful[total] = parts
    return best, doubtful


def _trees(lines: Lines) -> list[Tree]:
    count = len(lines.values)
    return [
        _tree(lines, order, fewest)
        for fewest in (2, 1)
        for order in (range(count), range(count - 1, -1, -1))
    ]


def _merit(lines: Lines, tree: Tree) -> tuple[int, int]:
    confirmed = [parts for total, parts in tree.items() if parts and lines.add_up(total, parts)]
    return sum(len(parts) for parts in confirmed if len(parts) > 1), len(confirmed)


def _loose(lines: Lines, tree: Tree) -> int:
    """How many rows are in no group."""
    return len(lines.values) - len(set(tree).union(*tree.values()))


def _tree(lines: Lines, order: range, fewest: int) -> Tree:
    """Each row is tried as the sum of the latest rows and subtotals that have no subtotal yet."""
    sizes = lines.sizes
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
    rounded = min(lines.rounding * abs(size), lines.unit * lines.values.shape[1] * MOST_TRIED / 2)
    slack = max(rounded, ROUNDING * abs(size)) + 1e-9 * abs(running[-1])
    wanted = running[-1] - size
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
    loose = _loose(lines, tree)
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
        or (lines.hinted[total] and len(parts) > 1 and evidence[total] > bool(loose))
        or _evidence(lines, total, parts, as_shares=True) >= ENOUGH * (2 if loose > SHORT else 1)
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
