"""One table from several: a sheet or a block for each year, region or measure."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fdss.tables.cells.grid import Source, check_size
from fdss.tables.errors import ReadError
from fdss.tables.finding.table import Column, Table
from forecasting.arrays import Ints

Named = tuple[str, Table]


def are_alike(one: Table, other: Table) -> bool:
    if one.across != other.across or len(_fixed(one)) != len(_fixed(other)):
        return False
    return one.across or {c.heading.casefold() for c in _fixed(one)} == {
        c.heading.casefold() for c in _fixed(other)
    }


def follow_on(tables: Sequence[Table]) -> bool:
    """No two have a period in common."""
    texts = [text for table in tables for text in set(table.period_texts)]
    return len(set(texts)) == len(texts)


def joined(parts: Sequence[Named], heading: str, *, is_last: bool = False) -> Table:
    """With the parts' names in a column of this heading, if one is given."""
    first = parts[0][1]
    for _, table in parts:
        if not are_alike(first, table):
            raise ReadError(
                f"The table at {table.grid.where(table.header or 0, 0)} cannot be joined "
                f"to that at {first.grid.where(first.header or 0, 0)}: it has other columns."
            )
    fixed, are_apart = _fixed(first), not heading and follow_on([table for _, table in parts])
    texts = list(dict.fromkeys(text for _, table in parts for text in table.period_texts))
    codes = {text: code for code, text in enumerate(texts)}
    names = [_shared_heading(parts, at) for at in range(len(fixed))] + [heading] * is_last
    header = [*names, *(texts if first.across else ())]
    count = 1 + sum(len(table.rows) for _, table in parts)
    check_size(count, len(header))
    cells = np.full((count, len(header)), "", dtype=object)
    cells[0] = header
    sources, start, periods, owners = [], 1, [], [heading]
    for name, table in parts:
        own = np.array([codes[text] for text in table.period_texts])[table.period_codes]
        columns = dict(enumerate(column.index for column in _matched(fixed, table)))
        if table.across:
            check_once(table, own)
            columns |= dict(zip((own + len(names)).tolist(), table.period_columns, strict=True))
        rows = slice(start, start + len(table.rows))
        cells[rows, list(columns)] = table.grid.cells[table.rows][:, list(columns.values())]
        sources.append(Source(start, table.grid, table.rows, columns))
        periods.append(own)
        owners += [name] * len(table.rows)
        start = rows.stop
    grid = replace(
        first.grid,
        cells=cells,
        sheet=first.grid.sheet * (len({one.grid.sheet for _, one in parts}) == 1),
        rows_above=0,
        explained=(),
        added=0,
        sources=tuple(sources),
    )
    if is_last:
        cells[:, len(fixed)] = owners
    elif heading:
        grid = grid.with_column(heading, 0, np.array(owners, dtype=object))
    places = {column.index: at for at, column in enumerate(fixed)}
    return Table(
        grid,
        0,
        np.arange(1, count),
        tuple(
            range(len(names), len(header))
            if first.across
            else map(places.__getitem__, first.period_columns)
        ),
        np.arange(len(texts)) if first.across else np.concatenate(periods),
        texts,
        first.across,
        part_starts=tuple(one.start for one in sources if are_apart),
        clues=tuple(clue for _, table in parts for clue in table.clues),
        described={places[i]: one for i, one in first.described.items() if i in places},
    )


def _fixed(table: Table) -> list[Column]:
    """The columns that every part has. Those that the reader added come first."""
    last = min(table.period_columns) if table.across else len(table.columns)
    return [
        column
        for column in table.in_order
        if column.is_added or (column.index < last and (column.heading or column.sample))
    ]


def _matched(fixed: list[Column], table: Table) -> list[Column]:
    own = _fixed(table)
    by_heading = {column.heading.casefold(): column for column in own}
    wanted = [column.heading.casefold() for column in fixed]
    return [by_heading[one] for one in wanted] if sorted(by_heading) == sorted(wanted) else own


def _shared_heading(parts: Sequence[Named], at: int) -> str:
    """A corner that differs from block to block is the block's title."""
    fixed = _fixed(parts[0][1])
    found = {_matched(fixed, table)[at].heading.casefold() for _, table in parts}
    return fixed[at].heading if len(found) == 1 else "Name"


def check_once(table: Table, codes: Ints) -> None:
    if (twice := np.flatnonzero(np.bincount(codes)[codes] > 1)).size:
        where = table.grid.where(table.header or 0, table.period_columns[twice[-1]])
        raise ReadError(f"The period in {where} is there twice. Correct or remove one column.")
