"""Subtotals are left out, and the groups that they name describe their rows."""

from collections.abc import Collection
from functools import cache

import numpy as np

from fdss.tables.columns.keys import groups
from fdss.tables.columns.words import is_total, totalled
from fdss.tables.finding.table import Table
from fdss.tables.options import ReadOptions
from fdss.tables.reading import Notes, quoted, some_of
from fdss.tables.rows.groups import GROUP, label_columns, with_levels
from fdss.tables.rows.report import Report, values_of
from fdss.tables.rows.shortfalls import (
    among_indents,
    any_hint_may_hold,
    by_position,
    may_have_groups,
    without_an_item,
)
from fdss.tables.rows.signs import by_indent, marks
from fdss.tables.rows.sums import Lines, Tree, subtotals_in

FIRST_LOOK = 400  # Lines. A report with subtotals has one among its first.
MANY_HINTS = 10  # If none of so many among them is a subtotal, the rest are none either.
MOST_REMEMBERED = 500


def without_subtotals(table: Table, options: ReadOptions, notes: Notes) -> Table:
    labels = label_columns(table)
    if not labels or options.row_order:
        return table
    line_of = np.arange(len(table.rows))
    line_of = line_of if table.across else groups(labels, np.zeros_like(line_of))
    firsts = np.flatnonzero(np.diff(np.maximum.accumulate(line_of), prepend=-1))
    report = Report(table, labels, line_of, firsts)
    tree, groups_of = _subtotals(report, options, notes)
    if len(tree) == len(firsts) or not (tree or groups_of):
        return table
    names = {
        total: _group_name(report, total, parts) for total, parts in (groups_of or tree).items()
    }
    paths = _paths(groups_of or tree, names, len(firsts))
    notes.tidied = True
    table = with_levels(table, GROUP, [paths[line] for line in line_of.tolist()])
    if options.subtotals == "keep":
        return table
    known = [*filter(None, names.values()), *options.precedent.groups]
    notes.settle(groups=list(dict.fromkeys(known))[:MOST_REMEMBERED])
    if tree:
        notes.say(f"Left out as subtotals: {_shown(report, tree)}.")
    return table.only(~np.isin(line_of, list(tree)))


def _subtotals(report: Report, options: ReadOptions, notes: Notes) -> tuple[Tree, Tree]:
    """The subtotals, and the groups if indents show them."""
    certain, hinted, barred = marks(report, options.precedent)
    indented = by_indent(report)
    count = len(certain)

    @cache
    def lines(most: int) -> Lines:
        values = values_of(report, most, options)
        return Lines(values, certain[:most], hinted[:most], barred[:most])

    if count < 3 and not certain.any():
        return {}, {}
    every, tree, likely = lines(count if indented else FIRST_LOOK), Tree(), Tree()
    if indented:
        uneven, likely = among_indents(every, indented)
        tree = {int(total): [] for total in np.flatnonzero(certain)}
        if not uneven and 0 not in indented and any(0 in parts for parts in indented.values()):
            indented = {}  # Spaces before the first row are more likely stray than a group's.
    if not indented:
        tree, likely = subtotals_in(every)
        if count > len(every.values):
            is_report = bool(tree or likely or certain.any() or may_have_groups(every))
            if not is_report and every.hinted.sum() >= MANY_HINTS:
                is_report = bool(without_an_item(report, every, tree)[0])
            elif not is_report and hinted.any():
                is_report = any_hint_may_hold(lines(count))
            if not is_report:
                return {}, {}
            tree, likely = subtotals_in(every := lines(count))
        uneven, unnamed = without_an_item(report, every, tree)
        placed, beside = by_position(report, every, tree | uneven)
        uneven, likely = uneven | placed, beside | unnamed | likely
    tree = uneven | tree
    likely = {total: parts for total, parts in likely.items() if total not in tree}
    if options.subtotals != "keep":
        _warn(report, every, uneven, {} if options.subtotals else likely, notes)
    return tree | likely if options.subtotals == "drop" else tree, indented


def _warn(report: Report, lines: Lines, left_out: Tree, kept: Tree, notes: Notes) -> None:
    coarse = lines.coarse
    if short := [total for total, parts in left_out.items() if not coarse.add_up(total, parts)]:
        notes.warn(
            f"Some subtotals are not the sums of their rows, so a row may be hidden: "
            f"{_shown(report, short)}."
        )
    if kept:
        is_exact = all(lines.add_up(total, parts) for total, parts in kept.items())
        how = "equal to the sum" if is_exact else "placed like a subtotal"
        notes.warn(
            f"Kept as a series, though {how} of the rows beside it: {_shown(report, kept)}. "
            "If it is a subtotal, choose to leave subtotals out."
        )


def _shown(report: Report, lines: Collection[int]) -> str:
    def shown(names: list[str]) -> str:
        named_in_totals = set(map(totalled, names))
        return quoted(" ".join(one for one in names if one and one not in named_in_totals))

    return some_of([shown(report.names(line)) for line in sorted(lines)[:5]], len(lines))


def _group_name(report: Report, total: int, parts: list[int]) -> str:
    """Empty where its rows have the name already, in a column of their own."""
    shared = report.names(parts[0]) if parts else []
    for name in report.names(total):
        name = "" if name.lower().startswith("all ") and totalled(name) else totalled(name) or name
        if name and not is_total(name) and name not in shared and parts:
            return name
    return ""


def _paths(tree: Tree, names: dict[int, str], count: int) -> list[tuple[str, ...]]:
    paths: list[tuple[str, ...]] = [()] * count
    inside = {part for parts in tree.values() for part in parts}
    waiting = [total for total in tree if total not in inside]
    if len(waiting) == 1 and len(inside) == count - 1 and len(tree) > 1:
        names = names | {waiting[0]: ""}  # The total of everything tells no rows apart.
    while waiting:
        total = waiting.pop()
        for part in tree[total]:
            paths[part] = (*paths[total], names[total]) if names[total] else paths[total]
            waiting += [part] * (part in tree)
    return paths
