"""Series as columns with two labels each, such as a region above a product, or a measure."""

from dataclasses import replace
from itertools import dropwhile

from fdss.tables.cells.grid import carried
from fdss.tables.columns import headings
from fdss.tables.columns.keys import KEY_JOINT
from fdss.tables.columns.words import measure_in, says_total
from fdss.tables.finding.table import Table
from fdss.tables.options import ReadOptions
from fdss.tables.parsing.numbers import is_number
from fdss.tables.reading import Notes
from fdss.tables.reshaping.measures import are_measures, chosen_measures


def with_both_headers(table: Table, options: ReadOptions, notes: Notes) -> tuple[Table, bool]:
    """And whether one of the rows named measures, so that `value_column` is used up."""
    if table.across or table.header is None or not table.period_columns:
        return table, False
    pairs = [(table.header, row) for row in table.subheaders[:1]]
    pairs += [(table.header - 1, table.header)] if table.header else []
    if not pairs:
        return table, False
    last = max(table.period_columns)
    columns = [one.index for one in table.columns if one.index > last and one.is_numeric]
    columns = list(
        dropwhile(lambda i: headings.is_one_of(table.columns[i].heading, headings.PERIOD), columns)
    )
    for upper, lower in pairs if len(columns) > 1 else ():
        above, below = ([row[i] for i in columns] for row in map(table.grid.row, (upper, lower)))
        tops = carried(above)
        own = above if upper == table.header else below
        is_needed = len(set(own)) < len(own) or not all(own)
        if not tops[0] or len(set(zip(tops, below, strict=True))) < len(columns):
            continue
        if is_needed or (
            upper != table.header and len(set(tops)) > 1 and not any(map(is_number, tops))
        ):
            rows = {upper: tops, lower: below}
            return _named(table, columns, rows, is_needed, options, notes)
    return table, False


def with_one_measure_each(table: Table, options: ReadOptions, notes: Notes) -> tuple[Table, bool]:
    """Series as columns with a measure in each heading, as `Kettle Actual` and `Kettle Budget`."""
    if table.across or table.header is None or len(table.period_texts) < len(table.rows):
        return table, False
    found = {
        one.index: pair
        for one in table.columns
        if one.index not in table.period_columns
        and (one.is_numeric or not one.sample)
        and (pair := _name_and_measure(one.heading))
    }
    names, measures = (list(dict.fromkeys(pair[at] for pair in found.values())) for at in (0, 1))
    wanted = options.value_column.casefold()
    is_column = wanted.startswith("#") or any(
        wanted == one.heading.casefold() != "" for one in table.columns
    )
    if is_column or not (1 < len(names) < len(found) and are_measures(measures)):
        return table, False
    notes.tidied = True
    chosen = chosen_measures({one: {0} for one in measures}, options, notes)
    if len(chosen) > 1:
        return table, True
    cells = {(table.header, at): name for at, (name, one) in found.items() if one in chosen}
    emptied = [at for at, (_, one) in found.items() if one not in chosen]
    return replace(table, grid=table.grid.with_cells(cells, emptied)), True


def _name_and_measure(heading: str) -> tuple[str, str] | None:
    spaced = heading.replace("_", " ")
    for name, measure in (spaced.rpartition(" ")[::2], spaced.partition(" ")[::-2]):
        if name and measure_in(measure) and not measure_in(name):
            return name.strip(" -–:"), measure.strip("():")
    return None


def _named(
    table: Table,
    columns: list[int],
    rows: dict[int, list[str]],
    is_needed: bool,
    options: ReadOptions,
    notes: Notes,
) -> tuple[Table, bool]:
    assert table.header is not None
    both, kept, is_chosen = list(rows), [True] * len(columns), False
    notes.tidied = True
    for row, texts in list(rows.items()) if is_needed else ():
        if not is_chosen and are_measures(names := list(dict.fromkeys(filter(None, texts)))):
            wanted = chosen_measures({name: {0} for name in names}, options, notes)
            kept, is_chosen = [text in wanted for text in texts], True
            if len(wanted) == 1:
                del rows[row]
    cells, described, emptied = {}, {}, []
    for at, column in enumerate(columns):
        parts = {_title(table, row, row == both[0]): texts[at] for row, texts in rows.items()}
        name = KEY_JOINT.join(filter(None, parts.values()))
        if not kept[at]:
            emptied.append(column)
        elif is_needed:
            cells[table.header, column] = name
        if len(parts) > 1 and not any(map(says_total, parts.values())):
            described[column] = parts if is_needed else dict([next(iter(parts.items()))])
    first, second = map(table.grid.number, both)
    notes.say(f"Rows {first} and {second} are both headers.")
    return replace(
        table,
        grid=table.grid.with_cells(cells, emptied).explaining(*both),
        subheaders=tuple(row for row in table.subheaders if row not in both),
        described=described,
    ), is_chosen


def _title(table: Table, row: int, is_upper: bool) -> str:
    label = table.grid.row(row)[table.period_columns[0]]
    is_own = label and len(label) < 40 and not headings.hints(label, headings.PERIOD)
    upper_has_it = not is_upper and label == table.grid.row(row - 1)[table.period_columns[0]]
    return label if is_own and not upper_has_it else "Group" if is_upper else "Name"
