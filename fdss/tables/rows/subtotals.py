"""Subtotals are left out, and the groups that they name describe their rows."""

import numpy as np

from fdss.tables.columns.keys import groups
from fdss.tables.columns.words import is_total, totalled
from fdss.tables.finding.table import Table
from fdss.tables.options import ReadOptions
from fdss.tables.reading import Notes, quoted, some_of
from fdss.tables.rows.groups import GROUP, label_columns, with_levels
from fdss.tables.rows.report import Report, values_of
from fdss.tables.rows.signs import by_indent, marks
from fdss.tables.rows.sums import Lines, Tree, subtotals_in

FIRST_LOOK = 400  # Lines. A report with subtotals has one among its first.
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
    shown = [quoted(" ".join(filter(None, report.names(total)))) for total in sorted(tree)[:5]]
    if tree:
        notes.say(f"Left out as subtotals: {some_of(shown, len(tree))}.")
    return table.only(~np.isin(line_of, list(tree)))


def _subtotals(report: Report, options: ReadOptions, notes: Notes) -> tuple[Tree, Tree]:
    """The subtotals, and the groups if indents show them."""
    certain, hinted, barred = marks(report, options.precedent)
    indented = by_indent(report)
    count = len(certain)

    def lines(most: int) -> Lines:
        values = values_of(report, most, options)
        return Lines(values, certain[:most], hinted[:most], barred[:most])

    if indented:
        every = lines(count)
        sums = {
            t: parts for t, parts in indented.items() if every.add_up(t, parts) and not barred[t]
        }
        return sums | {int(total): [] for total in np.flatnonzero(certain)}, indented
    if count < 3 and not certain.any():
        return {}, {}
    tree, doubtful = subtotals_in(lines(FIRST_LOOK))
    if count > FIRST_LOOK and (tree or certain.any() or hinted.any()):
        tree, doubtful = subtotals_in(lines(count))
    if options.subtotals == "drop":
        return tree | {total: [] for total in doubtful}, {}
    if doubtful and not options.subtotals and count <= 20:
        shown = some_of([quoted(" ".join(filter(None, report.names(one)))) for one in doubtful])
        notes.warn(
            f"Kept as a series, though equal to the sum of the rows beside it: {shown}. "
            "If it is a subtotal, choose to leave subtotals out."
        )
    return tree, {}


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
