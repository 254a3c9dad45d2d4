"""What shows that a line is a total, apart from its numbers: its words and its indent."""

import numpy as np

from fdss.tables.columns.keys import KEY_JOINT, groups
from fdss.tables.columns.words import ANY_TOTAL, is_total, says_total, totalled
from fdss.tables.finding.table import Column
from fdss.tables.precedent import Precedent
from fdss.tables.rows.report import Report
from fdss.tables.rows.sums import Tree
from forecasting.arrays import Bools


def marks(report: Report, known: Precedent) -> tuple[Bools, Bools, Bools]:
    """The lines that are totals, those that may be, and those that are known as series."""
    certain, hinted, barred = np.zeros((3, len(report.first_rows)), dtype=bool)
    for at, column in enumerate(report.labels):
        texts = column.coded[1]
        if len(texts) > 1 and ANY_TOTAL.search("\n".join(texts).lower()):
            worded = {text for text in texts if ANY_TOTAL.search(text.lower()) and says_total(text)}
            hinted |= report.where(column, worded)
            certain |= _just_totals(report, at, worded) | _totals_of_groups(report, at, worded)
        if at and "" in texts and not column.is_added and _has_outer_names(report, at):
            hinted |= report.where(column, {""})
    usual = set(known.groups)
    for line, names in enumerate(report.every_name() if known.keys or usual else ()):
        if KEY_JOINT.join(names) in known.keys or (names and names[-1] in known.keys):
            barred[line] = not (certain[line] or hinted[line] or usual.intersection(names[-1:]))
        elif usual and names and (totalled(names[-1]) or names[-1]) in usual:
            certain[line] = True
    return certain, hinted & ~barred, barred


def _just_totals(report: Report, at: int, worded: set[str]) -> Bools:
    """`Total`, where there are rows for it to be the total of."""
    says_so = report.where(report.labels[at], set(filter(is_total, worded)))

    def has_siblings(columns: list[Column]) -> Bools:
        owners = groups(columns, np.zeros_like(report.line_of))[report.first_rows]
        return np.isin(owners, owners[~says_so])

    outer, inner = report.labels[:at], report.labels[at + 1 :]
    is_bare = np.ones_like(says_so)
    for column in inner:
        is_bare &= report.where(column, {"", *filter(is_total, column.coded[1])})
    own = [column for column in outer if not column.is_added]
    return says_so & ((is_bare & has_siblings(own)) | has_siblings(own + inner))


def _totals_of_groups(report: Report, at: int, worded: set[str]) -> Bools:
    """`North Total`, where North is a group and not just another product."""
    column, found = report.labels[at], np.zeros(len(report.first_rows), dtype=bool)

    def of_one_in(columns: list[Column]) -> Bools:
        names = {name for one in columns for name in one.coded[1] if name}
        return report.where(column, {text for text in worded if totalled(text) in names})

    for inner in report.labels[at + 1 :]:
        found |= of_one_in([column]) & report.where(inner, {""})
    if found.sum() == 1:  # Beside one row of Colgate, `Colgate Total` may just lack a size.
        group = totalled(report.names(int(found.argmax()))[at])
        found &= report.where(column, {group}).sum() > 1
    return found | of_one_in([one for one in report.labels[:at] if one.is_added])


def _has_outer_names(report: Report, at: int) -> bool:
    return len(report.labels[at - 1].coded[1]) < len(report.first_rows)


def by_indent(report: Report) -> Tree:
    column = next((one for one in report.labels if not one.is_added), None)
    if column is None or len(report.first_rows) > 200_000:
        return {}
    cells = column.cells[report.first_rows].tolist()
    depths = [len(cell) - len(cell.lstrip()) for cell in cells]
    if len(set(map(len, cells))) == 1:
        return {}  # Codes that are set flush right.
    least, order = min(depths), range(len(depths))
    order = order if depths[0] == least else order[::-1]  # Subtotals under their rows.
    if depths[order[0]] > least or 3 * (len(depths) - depths.count(least)) < len(depths):
        return {}
    tree: Tree = {}
    above: list[int] = []
    for line in order:
        while above and depths[above[-1]] >= depths[line]:
            above.pop()
        if above:
            tree.setdefault(above[-1], []).append(line)
        above.append(line)
    return tree if any(len(parts) > 1 for parts in tree.values()) else {}
