"""The role of each column: naming a series, describing it, or holding its values."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fdss.tables.columns import headings
from fdss.tables.columns.driver_columns import driver_columns, possible_drivers
from fdss.tables.columns.keys import (
    fewest_needed,
    groups,
    is_constant_within,
)
from fdss.tables.columns.known_columns import (
    as_first_headed,
    columns_named,
    known_keys,
    known_values,
)
from fdss.tables.columns.long_or_wide import could_cross, keys_and_values, without
from fdss.tables.columns.order_lines import has_order_lines
from fdss.tables.columns.side_columns import without_side_columns
from fdss.tables.finding.find_down import month_columns
from fdss.tables.finding.table import Column, Table
from fdss.tables.options import EVERY_MEASURE, NO_COLUMN, ReadOptions
from fdss.tables.reading import Notes, quoted, some_of
from forecasting.arrays import Bools, Ints

_PERCENT = re.compile(r"%|\bper ?cent|\bpct\b|_pct$", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    keys: list[Column]
    attributes: list[Column]
    values: list[Column]  # None when rows are counted.
    column_per_series: bool
    crossed: bool  # Each column has a series for each key.
    order_lines: bool
    drivers: dict[str, Column]
    possible_drivers: list[Column]


def find_layout(table: Table, options: ReadOptions, notes: Notes) -> Layout:
    spread_over = table.period_columns if table.across else tuple(month_columns(table, options))
    drivers = driver_columns(table, options, notes, is_wide=bool(spread_over))
    taken = {*table.period_columns, *spread_over, *(column.index for column in drivers.values())}
    every = [column for column in table.in_order if column.index not in taken]
    free = without_side_columns(table, every, options, notes)
    periods = table.row_periods
    keys = _stated_keys(table, free, options)
    if spread_over:
        if options.value_column not in ("", EVERY_MEASURE) and table.across:
            notes.warn(
                f"No measure {quoted(options.value_column)} was found: all periods are read."
            )
        values = [table.columns[index] for index in spread_over]
        labels = [c for c in free if c.sample and (c.index < spread_over[0] or not c.is_numeric)]
        keys = fewest_needed(labels, periods) if keys is None else keys
    else:
        keys, labels, values = keys_and_values(
            table, free, keys, options, notes, has_drivers=bool(drivers)
        )
    series = groups(keys, np.zeros(len(table.rows), dtype=np.int64))
    used = {column.index for column in (*keys, *values)} | taken
    prices = [c for c in without(free, labels) if c.sample and headings.is_price(c.heading)]
    described = [c for c in labels + prices if c.index not in used]
    # A planned row need not repeat what describes its series.
    sold = values[0].cells != "" if drivers and values else None
    attributes = _attributes(described, series, options, sold)
    used |= {column.index for column in attributes}
    if unused := [column for column in every if column.index not in used and column.sample]:
        notes.say(f"Not used: {some_of(unused)}.")
    notes.settle(
        series_columns=[column.name for column in keys],
        attributes=sorted({*options.precedent.attributes, *(c.name for c in attributes)}),
        unused=sorted({*options.precedent.unused, *(c.name for c in unused)}),
    )
    is_every = notes.settled.get("measure") == EVERY_MEASURE
    crossed = is_every and bool(keys) and not spread_over and could_cross(values, options)
    is_one_of_many = not keys and len(options.precedent.keys) > 1  # Series, each in its column.
    if not (spread_over or crossed) and len(values) == 1 and not is_one_of_many:
        notes.settle(value_column=values[0].name)
        if _PERCENT.search(values[0].heading):
            notes.settle(percentages=True)
    possible = [] if spread_over else [*drivers.values(), *possible_drivers(unused, values)]
    parts = (
        keys if options.series_columns else as_first_headed(keys, table.columns, options.precedent)
    )
    return Layout(
        keys,
        # The parts of a key are attributes too, so that series can be filtered by each.
        (parts if len(keys) > 1 or crossed else []) + attributes,
        values,
        column_per_series=not spread_over and len(values) > 1,
        crossed=crossed,
        order_lines=has_order_lines(table, keys, options),
        drivers=drivers,
        possible_drivers=sorted(possible, key=lambda column: column.index),
    )


def _attributes(
    labels: list[Column], series: Ints, options: ReadOptions, rows: Bools | None
) -> list[Column]:
    """In one month's rows every column is constant, so what earlier files showed counts first."""
    known = options.precedent

    def is_constant(column: Column) -> bool:
        if rows is None or not rows.any():
            return is_constant_within(column, series)
        within = pd.factorize(series[rows])[0]
        return is_constant_within(replace(column, cells=column.cells[rows]), within)

    return [
        column
        for column in labels
        if column.name in known.attributes
        or (column.name not in known.unused and is_constant(column))
    ]


def _stated_keys(table: Table, free: list[Column], options: ReadOptions) -> list[Column] | None:
    if not options.series_columns:
        if options.value_column:
            values = columns_named([options.value_column], free)
        else:
            values = known_values(free, options.precedent)
        return known_keys(without(free, values), options.precedent)
    if options.series_columns == (NO_COLUMN,):
        return []
    return [table.column(name) for name in options.series_columns]
