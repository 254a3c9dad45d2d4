"""Subtotals are left out, and the groups that they name describe their rows."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from fdss.tables.cells.grid import Cells, spread
from fdss.tables.columns import headings
from fdss.tables.columns.keys import KEY_JOINT, groups
from fdss.tables.columns.words import ANY_TOTAL, is_total, totalled
from fdss.tables.errors import ReadError
from fdss.tables.finding.table import Column, Table
from fdss.tables.options import ReadOptions
from fdss.tables.parsing.numbers import parse_numbers
from fdss.tables.reading import Notes, quoted, some_of
from fdss.tables.rows.groups import GROUP, label_columns, with_levels
from fdss.tables.rows.sums import Lines, Tree, subtotals_in
from forecasting.arrays import Bools, Floats, Ints

PERIODS_COMPARED = 24
FIRST_LOOK = 400  # Lines. A report with subtotals has one among its first.
MOST_REMEMBERED = 500


@dataclass(frozen=True)
class _Report:
    """A line is a row where the periods run across, and else all the rows with the same names."""

    table: Table
    labels: list[Column]
    line_of: Ints
    first_rows: Ints

    def names(self, line: int) -> list[str]:
        return [column.cells[self.first_rows[line]].strip() for column in self.labels]

    def where(self, column: Column, texts: set[str]) -> Bools:
        codes, own = column.coded
        found: Bools = np.array([text in texts for text in own])[codes[self.first_rows]]
        return found


def without_subtotals(table: Table, options: ReadOptions, notes: Notes) -> Table:
    labels = label_columns(table)
    if not labels or options.row_order:
        return table
    line_of = np.arange(len(table.rows))
    line_of = line_of if table.across else groups(labels, np.zeros_like(line_of))
    firsts = np.flatnonzero(np.diff(np.maximum.accumulate(line_of), prepend=-1))
    report = _Report(table, labels, line_of, firsts)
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


def _subtotals(report: _Report, options: ReadOptions, notes: Notes) -> tuple[Tree, Tree]:
    """The subtotals, and the groups if indents show them."""
    certain, hinted, barred = _marks(report, options)
    indented = _by_indent(report)
    count = len(certain)

    def lines(most: int) -> Lines:
        values = _values(report, most, options)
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


def _marks(report: _Report, options: ReadOptions) -> tuple[Bools, Bools, Bools]:
    certain, hinted, barred = np.zeros((3, len(report.first_rows)), dtype=bool)
    known, outer = options.precedent, np.zeros(len(report.line_of), dtype=np.int64)
    for at, column in enumerate(report.labels):
        texts = column.coded[1]
        has_any = len(texts) > 1 and ANY_TOTAL.search("\n".join(texts).lower())
        worded = [text for text in texts if ANY_TOTAL.search(text.lower())] if has_any else []
        if totals := set(filter(is_total, worded)):
            # A country that has nothing but its total keeps it.
            owners, says_so = (
                groups(report.labels[:at], outer)[report.first_rows],
                report.where(column, totals),
            )
            certain |= says_so & np.isin(owners, owners[~says_so])
        if of := {text: name for text in worded if (name := totalled(text))}:
            hinted |= report.where(column, set(of))
            named = {name for one in report.labels for name in one.coded[1]}
            of_a_group = report.where(column, {text for text in of if of[text] in named})
            for inner in report.labels[at + 1 :]:
                certain |= of_a_group & report.where(inner, {""})
            for title in (one for one in report.labels if one.is_added and one is not column):
                titles = set(title.coded[1])
                certain |= report.where(column, {text for text in of if of[text] in titles})
        if at and "" in texts and not column.is_added and _has_outer_names(report, at):
            hinted |= report.where(column, {""})
    if known.keys or known.groups:
        usual = set(known.groups)
        for line in range(len(certain)):
            names = [name for name in report.names(line) if name]
            if any(key in known.keys for key in (KEY_JOINT.join(names), *names[-1:])):
                barred[line] = not (certain[line] or hinted[line] or usual.intersection(names))
            elif names and (totalled(names[-1]) or names[-1]) in usual:
                certain[line] = True
    return certain, hinted & ~barred, barred


def _has_outer_names(report: _Report, at: int) -> bool:
    return len(report.labels[at - 1].coded[1]) < len(report.first_rows)


def _by_indent(report: _Report) -> Tree:
    column = next((one for one in report.labels if not one.is_added), None)
    if column is None or len(report.first_rows) > 200_000:
        return {}
    cells = column.cells[report.first_rows].tolist()
    depths = [len(cell) - len(cell.lstrip()) for cell in cells]
    if depths[0] > min(depths) or 3 * sum(one > depths[0] for one in depths) < len(depths):
        return {}
    tree: Tree = {}
    above: list[int] = []
    for line, depth in enumerate(depths):
        while above and depths[above[-1]] >= depth:
            above.pop()
        if above:
            tree.setdefault(above[-1], []).append(line)
        above.append(line)
    return tree if any(len(parts) > 1 for parts in tree.values()) else {}


def _values(report: _Report, most: int, options: ReadOptions) -> Floats:
    """Of the first lines, in some of the periods."""
    table, count = report.table, min(most, len(report.first_rows))
    periods = spread(len(table.period_texts), PERIODS_COMPARED)
    if table.across:
        columns = np.array(table.period_columns)[periods]
        cells = table.grid.cells[np.ix_(table.rows[:count], columns)]
        return numbers_in(cells.ravel(), table, options).reshape(cells.shape)
    values = np.zeros((count, len(periods)))
    taken = {*table.period_columns, *(column.index for column in report.labels)}
    numbers = [one for one in table.columns if one.index not in taken and one.is_numeric]
    wanted = options.value_column.casefold()
    amounts = [one for one in numbers if one.heading.casefold() == wanted] if wanted else []
    amounts += [one for one in numbers if headings.hints(one.heading, headings.QUANTITY)]
    if numbers:
        rows = np.flatnonzero(report.line_of < count)
        rows = rows[np.isin(table.period_codes[rows], periods)]
        at = report.line_of[rows], np.searchsorted(periods, table.period_codes[rows])
        np.add.at(values, at, numbers_in((amounts or numbers)[0].cells[rows], table, options))
    return values


def numbers_in(cells: Cells, table: Table, options: ReadOptions) -> Floats:
    """A bad cell is reported when the values are read in earnest."""
    with suppress(ReadError):
        numbers = parse_numbers(
            cells,
            decimal=options.decimal,
            separator=table.grid.separator,
            clues=[],
            where=str,
            notes=Notes(),
            usual=options.precedent.decimal or ".",
        )
        return np.clip(np.nan_to_num(numbers), -1e100, 1e100)
    return np.zeros(len(cells))


def _group_name(report: _Report, total: int, parts: list[int]) -> str:
    """Empty where its rows have the name already, in a column of their own."""
    shared = report.names(parts[0]) if parts else []
    for name in report.names(total):
        name = totalled(name) or name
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
