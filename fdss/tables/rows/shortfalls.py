"""Subtotals whose rows fall short of them, as when one is hidden or filtered out.

Numbers alone make such a subtotal likely at most. It is sure only where the layout agrees.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from fdss.tables.rows.report import Report
from fdss.tables.rows.sums import COARSE, MOST_TRIED, Lines, Tree

LEAST_SHARE = 0.5  # Of a subtotal, that its rows must make up.
AMONG_GROUPS = 0.2  # The same, where most of the table is groups that add up.
LEEWAY = 1.01
NEARLY_ALL = 0.9


def covers(lines: Lines, total: int, parts: list[int], share: float = LEAST_SHARE) -> bool:
    """It is at least their sum in every period, but for a few in which returns may be hidden."""
    whole, summed = lines.values[total], lines.values[parts].sum(axis=0)
    if not 0 < share * lines.sizes[total] <= summed.sum():
        return False
    rounded = min(lines.unit * (len(parts) + 1) / 2, COARSE * whole.mean())
    return bool((summed > LEEWAY * whole + rounded).mean() < 0.1)


def among_indents(lines: Lines, indented: Tree) -> tuple[Tree, Tree]:
    """The sure and the likely. Rows under `of which` are a small part, and spaces may be stray."""
    coarse = lines.coarse
    groups = {total: parts for total, parts in indented.items() if not lines.barred[total]}
    exact = {total for total, parts in groups.items() if coarse.add_up(total, parts)}
    near = exact | {total for total, parts in groups.items() if covers(lines, total, parts)}
    if 2 * len(near) > len(groups):
        near |= {t for t in groups if lines.sizes[t] >= sum(lines.sizes[p] for p in groups[t])}
    else:
        near = exact
    return _parted(groups, near)


def without_an_item(report: Report, lines: Lines, tree: Tree) -> tuple[Tree, Tree]:
    """The sure and the likely among rows that name a group and nothing in it."""
    if len(report.labels) < 2 or not lines.hinted.any():
        return {}, {}
    names = [tuple(report.names(line)) for line in range(len(lines.values))]
    heads = {
        line: own[: own.index("")]
        for line in np.flatnonzero(lines.hinted).tolist()
        if "" in (own := names[line]) and own[0] and not any(own[own.index("") :])
    }
    members = defaultdict(list)
    for depth in set(map(len, heads.values())):
        for line, own in enumerate(names):
            if own[depth] and line not in heads and line not in tree:
                members[own[:depth]].append(line)
    groups = {line: members[name] for line, name in heads.items() if members[name]}
    near = {line: parts for line, parts in groups.items() if covers(lines, line, parts)}
    telling = [line for line, parts in near.items() if len(parts) > 1 or line in tree]
    is_layout = len(telling) > 1 and 2 * len(near) > len(groups)
    if is_layout:
        near |= {t: p for t, p in groups.items() if lines.sizes[t] >= lines.values[p].sum()}
    found = {line: near[line] for line in (near if is_layout else telling) if line not in tree}
    return (found, {}) if is_layout else ({}, found)


def by_position(report: Report, lines: Lines, tree: Tree) -> tuple[Tree, Tree]:
    """The sure and the likely among rows that stand over or under a run of smaller ones."""
    known = {t: p for t, p in tree.items() if p and (lines.add_up(t, p) or covers(lines, t, p))}
    free = sorted(set(range(len(lines.values))).difference(tree, *known.values()))
    sides = {total < parts[0] for total, parts in known.items()} or {True, False}
    share = AMONG_GROUPS if _count(known) > len(free) else LEAST_SHARE
    runs = [_runs(lines, free if is_above else free[::-1], share) for is_above in sorted(sides)]
    found = max(runs, key=lambda one: (lines.hinted[list(one)].sum(), _count(one)))
    if not found:
        return {}, {}
    names = [tuple(report.names(line)) for line in range(len(lines.values))]
    is_whole = _count(found) == len(free) and len(found) + len(known) > 1
    is_worded = any(lines.hinted[t] and not lines.certain[t] for t in known)
    sure = {total for total in found if is_worded and lines.hinted[total]}
    if is_whole:
        counts = Counter(names)
        sure |= {
            total
            for total, parts in found.items()
            if counts[names[total]] == 1
            and 2 * sum(counts[names[p]] > 1 for p in parts) > len(parts)
        }
    is_report = is_whole or _count(known) > len(free) - _count(found)
    is_report |= len(found) > 2 and _count(found) >= NEARLY_ALL * len(free)
    inner = set(free)

    def is_bounded(total: int, parts: list[int]) -> bool:
        return (parts[-1] + 1 if total < parts[0] else parts[0] - 1) not in inner

    worded = {t for t, p in found.items() if lines.hinted[t] and is_bounded(t, p)}
    return _parted({t: p for t, p in found.items() if is_report or t in worded | sure}, sure)


def may_have_groups(lines: Lines) -> bool:
    """For the first lines of a long table, which may stop in the middle of a group."""
    every = range(len(lines.values))
    return any(
        _count(_runs(lines, order)) > NEARLY_ALL * len(every) for order in (every, every[::-1])
    )


def any_hint_may_hold(lines: Lines) -> bool:
    """Whether a hinted line is the sum of a few beside it, or as large as all the nearest."""
    count, coarse = len(lines.values), lines.coarse
    for total in np.flatnonzero(lines.hinted).tolist():
        for side in (range(total + 1, count), range(total - 1, -1, -1)):
            near = list(takewhile(lambda line: not lines.hinted[line], side[:MOST_TRIED]))
            if len(near) > 1 and LEEWAY * lines.sizes[total] >= lines.values[near].sum() > 0:
                return True
            if any(coarse.add_up(total, near[:stop]) for stop in range(2, len(near))):
                return True
    return False


def _runs(lines: Lines, order: Sequence[int], share: float = LEAST_SHARE) -> Tree:
    """Each row takes as many of the next as fit in it."""
    found: Tree = {}
    sizes, at = lines.sizes, 0
    while at < len(order):
        total, end = order[at], at + 1
        room = 0 if lines.barred[total] else LEEWAY * sizes[total]
        while room > 0 and end < len(order) and abs(order[end] - total) == end - at:
            if sizes[order[end]] > room or lines.hinted[order[end]]:
                break
            room, end = room - sizes[order[end]], end + 1
        for stop in range(end, max(end - 2, at + 2), -1):  # The last may fit only on the whole.
            parts = sorted(order[at + 1 : stop])
            if sum(sizes[part] > 0 for part in parts) > 1 and covers(lines, total, parts, share):
                found[total], at = parts, stop - 1
                break
        at += 1
    return found


def _count(tree: Tree) -> int:
    return len(set(tree).union(*tree.values()))


def _parted(groups: Tree, sure: set[int]) -> tuple[Tree, Tree]:
    return {t: groups[t] for t in groups if t in sure}, {
        t: groups[t] for t in groups if t not in sure
    }
