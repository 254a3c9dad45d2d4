"""Each series' drivers, from its first period to the end of its plan."""

from dataclasses import replace

import numpy as np

from fdss.tables.assembling.observations import Observations
from fdss.tables.columns import headings
from fdss.tables.columns.driver_columns import driver_numbers
from fdss.tables.columns.layout import Layout
from fdss.tables.errors import ReadError
from fdss.tables.finding.table import Table
from fdss.tables.limits import MAX_CELLS
from fdss.tables.options import ReadOptions
from fdss.tables.reading import Notes, SeriesData, quoted, some_of
from forecasting.arrays import Bools, Floats, Ints, overlaid
from forecasting.context import MAX_HORIZON


def with_drivers(
    series: list[SeriesData],
    found: Observations,
    table: Table,
    layout: Layout,
    options: ReadOptions,
    notes: Notes,
) -> tuple[list[SeriesData], list[SeriesData]]:
    """The series, and apart from them those that have a plan and no value."""
    if not layout.drivers:
        return series, []
    rows, by_key = found.rows, {one.key: one for one in series}
    assert rows
    is_named = np.array([bool(key) for key, _ in found.names])[rows.series]
    is_near = rows.period <= max(one.end for one in series) + MAX_HORIZON
    if far := list(map(table.grid.number, table.rows[~is_near])):
        notes.warn(f"Left out as over {MAX_HORIZON:,} periods ahead: row {some_of(far)}.")
    used = is_named & is_near
    first, ends, last = _spans(found, by_key, used)
    used &= rows.period >= first[rows.series]
    offsets = np.concatenate([[0], np.cumsum(np.maximum(last - first + 1, 0))])
    if offsets[-1] * len(layout.drivers) > 3 * MAX_CELLS:
        raise ReadError(
            f"The drivers have over {3 * MAX_CELLS:,} values. Name fewer, or split the file."
        )
    slots = (offsets[:-1] - first)[rows.series] + rows.period
    is_plan = used & (rows.period > ends[rows.series])
    drivers, planned = {}, []
    for name, column in layout.drivers.items():
        numbers = driver_numbers(table, column, options, notes)
        drivers[name] = _means(slots, numbers, used, offsets[-1])
        if not rows.has_value.all():  # Half a month's sales go with that half's price.
            sold = _means(slots, numbers, used & rows.has_value & ~is_plan, offsets[-1])
            drivers[name] = overlaid(drivers[name], sold)
        planned += [name] * bool(np.isfinite(numbers[is_plan]).any())
    _note(found, list(drivers), planned, slots[used], rows.period[is_plan], notes)

    whole = [
        replace(
            by_key.get(key) or SeriesData(key, attributes, int(first[i]), np.empty(0)),
            drivers={name: one[offsets[i] : offsets[i + 1]] for name, one in drivers.items()},
        )
        for i, (key, attributes) in enumerate(found.names)
        if offsets[i] < offsets[i + 1]
    ]
    alone = [one for one in whole if not one.values.size]
    if known := [quoted(one.key) for one in alone if one.key in options.precedent.keys]:
        notes.say(f"The planned values of {some_of(known)} are read all the same.")
    return [one for one in whole if one.values.size], alone


def _spans(
    found: Observations, by_key: dict[str, SeriesData], used: Bools
) -> tuple[Ints, Ints, Ints]:
    """Each series' first period, its last with a value, and the last of its plan."""
    rows = found.rows
    assert rows
    first = np.full(len(found.names), rows.period.max() + 1)
    last = np.full(len(found.names), rows.period.min() - 1)
    np.minimum.at(first, rows.series[used], rows.period[used])
    np.maximum.at(last, rows.series[used], rows.period[used])
    ends = first - 1
    for i, (key, _) in enumerate(found.names):
        if history := by_key.get(key):
            first[i], ends[i], last[i] = history.start, history.end, max(last[i], history.end)
    return first, ends, last


def _means(slots: Ints, numbers: Floats, used: Bools, count: int) -> Floats:
    used = used & ~np.isnan(numbers)
    counts = np.bincount(slots[used], minlength=count)
    shares = numbers[used] / counts[slots[used]]
    return np.where(counts > 0, np.bincount(slots[used], shares, count), np.nan)


def _note(
    found: Observations, names: list[str], planned: list[str], slots: Ints, plan: Ints, notes: Notes
) -> None:
    timeline = found.periods.timeline
    text = f"Known ahead: {some_of(list(map(quoted, names)))}"
    until = f"planned up to {timeline.name(int(plan.max()))}" if planned else ""
    if planned == names:
        notes.say(f"{text}, {until}.")
    elif planned:
        notes.say(f"{text}. Only {some_of(list(map(quoted, planned)))}: {until}.")
    else:
        notes.say(f"{text}. No later rows give planned values.")
    if slots.size and np.bincount(slots).max() > 1:
        notes.say(f"Where a {timeline.frequency.unit} has several rows, its drivers are averaged.")


def with_a_plan(found: Observations, layout: Layout) -> list[str]:
    """Of the columns that could be drivers, those with something after the last value."""
    rows, columns = found.rows, layout.possible_drivers
    if rows is None or not columns:
        return []
    has_value = rows.has_value
    if layout.column_per_series:
        amount = next(c for c in layout.values if headings.hints(c.heading, headings.QUANTITY))
        has_value = amount.cells != ""
    if has_value.all() or not has_value.any():
        return []
    later = np.flatnonzero(rows.period > rows.period[has_value].max())
    return [one.name for one in columns if any(map(str.strip, one.cells[later]))]
