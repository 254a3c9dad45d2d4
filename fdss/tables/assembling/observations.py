"""Any layout as one flat list: which series, which period, what value, from which row."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fdss.tables.columns.keys import KEY_JOINT, groups
from fdss.tables.columns.layout import Layout
from fdss.tables.dating.clues import Clues
from fdss.tables.dating.placing import Periods
from fdss.tables.errors import ReadError
from fdss.tables.finding.find_down import month_columns
from fdss.tables.finding.table import Column, Table
from fdss.tables.limits import MAX_SERIES
from fdss.tables.options import ReadOptions
from fdss.tables.parsing.numbers import parse_numbers
from fdss.tables.parsing.periods import counter_timeline, read_calendar_table, read_periods
from fdss.tables.reading import Notes, some_of
from fdss.tables.writing.writer import undefused
from forecasting.arrays import Bools, Floats, Ints

UNNAMED = "(unnamed)"

Name = tuple[str, dict[str, str]]  # A series' key and attributes.


@dataclass(frozen=True)
class Rows:
    """Every row of a long table, with a value or without."""

    series: Ints
    period: Ints
    has_value: Bools


@dataclass(frozen=True)
class Observations:
    names: list[Name]
    periods: Periods
    series: Ints
    period: Ints
    value: Floats
    row: Ints
    order_lines: bool
    moment: Ints | None  # As written, where the values are summed into longer periods.
    rows: Rows | None  # Only where there are drivers, or could be.
    row_number: Callable[[int], str]


def observations_in(
    table: Table, layout: Layout, options: ReadOptions, notes: Notes
) -> Observations:
    keys = [_filled_down(column, notes) for column in layout.keys]
    owner = groups(keys, np.zeros(len(table.rows), dtype=np.int64))
    width = max(len(layout.values), 1)
    count = (int(owner.max()) + 1) * (width if layout.column_per_series else 1)
    if count > MAX_SERIES:
        raise ReadError(
            f"The file has {count:,} series, over the limit of {MAX_SERIES:,}. Split it."
        )
    value = _values(table, layout, options, notes) if layout.drivers else None
    has_value = None if value is None else ~np.isnan(value[:, 0])
    periods, at = _periods(table, layout, owner, options, notes, has_value)
    period = periods.numbers[at]
    value = _values(table, layout, options, notes) if value is None else value
    names = _names(table, layout, keys, _naming_rows(owner, period, options, has_value))
    series = (
        owner[:, None] * width + np.arange(width) if layout.column_per_series else owner[:, None]
    )

    keep = ~np.isnan(value)
    rows = Rows(owner, period[:, 0], keep[:, 0]) if layout.possible_drivers else None
    nameless = _nameless(table, keys) & (keep.any(axis=1) | bool(layout.drivers))
    if nameless.any():
        listed = some_of(list(map(table.grid.number, table.rows[nameless][:5])), nameless.sum())
        notes.warn(f"Left out because no series is named: row {listed}.")
        keep &= ~nameless[:, None]
        for absent in np.unique(series[nameless]):
            names[absent] = ("", {})
    series, period, row = (
        np.broadcast_to(each, keep.shape)[keep] for each in (series, period, table.rows[:, None])
    )
    moment = None
    if periods.moments is not None and options.duplicates != "mean":
        moment = np.broadcast_to(periods.moments[at], keep.shape)[keep]
    return Observations(
        names,
        periods,
        series,
        period,
        value[keep],
        row,
        layout.order_lines,
        moment,
        rows,
        table.grid.number,
    )


def _naming_rows(owner: Ints, period: Ints, options: ReadOptions, has_value: Bools | None) -> Ints:
    """A row of each series. Where a known attribute may have changed, it is the latest."""
    if has_value is not None and not has_value.all():  # A planned row may leave attributes blank.
        period = np.where(has_value[:, None], period, period.min() - 1)
    elif not options.precedent.attributes or period.shape != (len(owner), 1):
        return np.flatnonzero(np.diff(np.maximum.accumulate(owner), prepend=-1))
    in_order = np.lexsort((period[:, 0], owner))
    latest: Ints = in_order[np.diff(owner[in_order], append=-1) != 0]
    return latest


def _filled_down(column: Column, notes: Notes) -> Column:
    """A pivot table writes a name once, in the first of its rows."""
    codes, texts = column.coded
    if "" not in texts[1:] or not texts[0] or (blank := codes == texts.index("")).mean() < 0.5:
        return column
    notes.warn(f"Where {column} is empty, the name above is used.")
    latest = np.maximum.accumulate(np.where(blank, 0, np.arange(len(codes))))
    return replace(column, cells=column.cells[latest])


def _nameless(table: Table, keys: list[Column]) -> Bools:
    absent = ("", "NA") if table.grid.bare_na_is_missing else ("",)
    nameless = np.full(len(table.rows), bool(keys))
    for column in keys:
        codes, texts = column.coded
        nameless &= np.array([text in absent for text in texts])[codes]
    return nameless


def _periods(
    table: Table,
    layout: Layout,
    owner: Ints,
    options: ReadOptions,
    notes: Notes,
    has_value: Bools | None,
) -> tuple[Periods, Ints]:
    """The periods, and each value's place among them as a column, a row or the whole block."""
    if options.row_order and not table.across:
        notes.warn("The rows are taken as consecutive periods, in their order.")
        position = np.asarray(pd.Series(owner).groupby(owner).cumcount() + 1, dtype=np.int64)
        return Periods(counter_timeline(options, notes), position), np.arange(len(owner))[:, None]
    clues = Clues(table, owner, lambda: _values(table, layout, options, Notes()))
    if months := month_columns(table, options):
        periods = read_calendar_table(clues, list(months.values()), options, notes)
        return periods, np.arange(len(periods.numbers)).reshape(-1, len(months))[table.period_codes]
    periods = read_periods(clues, options, notes, has_value)
    return periods, table.period_codes[None, :] if table.across else table.period_codes[:, None]


def _values(table: Table, layout: Layout, options: ReadOptions, notes: Notes) -> Floats:
    if not layout.values:
        return np.ones((len(table.rows), 1))

    def where(position: int) -> str:
        row, column = divmod(position, len(layout.values))
        return table.grid.where(int(table.rows[row]), layout.values[column].index)

    cells = layout.values[0].cells
    if len(layout.values) > 1:
        columns = np.array([one.index for one in layout.values])
        cells = table.grid.cells[np.ix_(table.rows, columns)].ravel()
    values = parse_numbers(
        cells,
        decimal=options.decimal,
        separator=table.grid.separator,
        clues=list(table.clues),
        where=where,
        notes=notes,
        usual=options.precedent.decimal,
    )
    return values.reshape(-1, len(layout.values))


def _names(table: Table, layout: Layout, keys: list[Column], rows: Ints) -> list[Name]:
    filled = {column.index: column for column in keys}
    labelled = {
        column.heading or str(column): filled.get(column.index, column)
        for column in layout.attributes
    }

    def texts(columns: Collection[Column]) -> Iterable[tuple[str, ...]]:
        each = [[undefused(cell.strip()) for cell in one.cells[rows].tolist()] for one in columns]
        return zip(*each, strict=True) if each else [()] * len(rows)

    names = [
        (
            KEY_JOINT.join(key),
            {n: v for n, v in zip(labelled, own, strict=True) if v} if own else {},
        )
        for key, own in zip(texts(keys), texts(labelled.values()), strict=True)
    ]
    if layout.crossed:
        names = [
            (f"{key}{KEY_JOINT}{name}", {"Name": name} | shared)
            for key, shared in names
            for name in map(_column_name, layout.values)
        ]
    elif layout.column_per_series:
        columns = [(_column_name(column), _described(table, column)) for column in layout.values]
        names = [(key, own | shared) for _, shared in names for key, own in columns]
    elif not keys:
        names = [(_whole_name(table, layout), names[0][1])]
    return _made_unique(names)


def _column_name(column: Column) -> str:
    return undefused(column.heading) or str(column)


def _whole_name(table: Table, layout: Layout) -> str:
    if not layout.values:
        return "Rows"
    return (len(layout.values) == 1 and layout.values[0].heading) or UNNAMED


def _described(table: Table, column: Column) -> dict[str, str]:
    """What the rows under the header say of a column, such as its unit."""
    described = dict(table.described.get(column.index, {}))
    for row in table.subheaders:
        label = (
            table.grid.cells[row, table.period_columns[0]].strip() if table.period_columns else ""
        )
        if value := table.grid.cells[row, column.index].strip():
            described[label or f"Row {row + 1}"] = value
    return described


def _made_unique(names: list[Name]) -> list[Name]:
    """The second of two equal headings becomes `Sales (2)`."""
    seen: Counter[str] = Counter()
    taken, unique = {key for key, _ in names}, []
    if len(taken) == len(names):
        return names
    for key, attributes in names:
        seen[key] += 1
        own = key
        while seen[key] > 1 and own in taken:
            own = f"{key} ({seen[key]})"
            seen[key] += own in taken
        taken.add(own)
        unique.append((own, attributes))
    return unique
