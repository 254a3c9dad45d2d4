"""Where periods run down: which columns name the series, and which hold their values."""

import numpy as np

from fdss.tables.columns import headings
from fdss.tables.columns.keys import (
    KEY_JOINT,
    comes_in_blocks,
    fewest_needed,
    groups,
    is_constant_within,
    repeats,
)
from fdss.tables.columns.known_columns import columns_named, known_values
from fdss.tables.columns.order_lines import MANY_REPEATS
from fdss.tables.columns.side_columns import without_plans, without_totals
from fdss.tables.columns.words import Measure, measure_in
from fdss.tables.errors import AmbiguityError, Choice, ReadError
from fdss.tables.finding.find_down import row_order_choices
from fdss.tables.finding.table import Column, Table
from fdss.tables.options import EVERY_MEASURE, NO_COLUMN, ReadOptions
from fdss.tables.parsing.moments import MONTH_NUMBERS
from fdss.tables.parsing.spellings import COUNTER, spellings_of
from fdss.tables.reading import Notes, some_of
from forecasting.arrays import Ints

_CYCLES = {12: "monthly", 4: "quarterly", 52: "weekly", 7: "daily", 24: "hourly"}


def keys_and_values(
    table: Table,
    free: list[Column],
    keys: list[Column] | None,
    options: ReadOptions,
    notes: Notes,
    *,
    has_drivers: bool,
) -> tuple[list[Column], list[Column], list[Column]]:
    """The keys, all columns of labels, and the values."""
    is_a_heading = bool(columns_named([EVERY_MEASURE], table.columns))
    takes_all = options.value_column.lower() == EVERY_MEASURE and not is_a_heading
    stated = [table.column(options.value_column)] if options.value_column and not takes_all else []
    if not (stated or takes_all or options.count_rows):
        stated = known_values(without(free, keys or []), options.precedent)
        takes_all = options.precedent.measure == EVERY_MEASURE
    if stated and stated[0].index in table.period_columns:
        raise ReadError(f"{stated[0]} holds the periods, so it cannot hold the values too.")
    reserved = {column.index for column in (*stated, *(keys or ()))}
    free = [c for c in free if c.index not in reserved and c.sample and not c.is_dates]
    periods = table.period_codes
    periods_repeat = len(table.period_texts) < len(periods)
    numbers = [c for c in free if c.is_numeric and not _is_row_number(c)]
    labels = [column for column in free if not column.is_numeric]
    named = [c for c in numbers if _is_identifier(c, periods_repeat and not options.row_order)]
    if stated or options.count_rows or len(named) < len(numbers):
        labels = sorted(labels + named, key=lambda column: (not column.is_added, column.index))
        numbers = without(numbers, named)

    are_given = keys is not None
    if keys is not None:
        are_lines = repeats(keys, periods) > MANY_REPEATS * len(periods) and not options.row_order
    elif options.row_order or not periods_repeat:
        keys, are_lines = [c for c in labels if _names_series(c)][:1], False
    else:
        keys, are_lines = _repeating_keys(labels, numbers, periods, spare=bool(stated))
        numbers = without(numbers, keys)
        if are_lines and spellings_of(table.period_texts[0])[0].unit:  # Orders have dates.
            are_lines = repeats(keys, periods) > 0
        _refuse_cycling_labels(table, keys, options)
    values = [] if options.count_rows else stated
    is_open = not (values or options.count_rows)
    may_cross = is_open and keys and not are_lines and could_cross(numbers, options)
    if may_cross and (takes_all or _is_a_pivot(table, keys, numbers, options)):
        values = without_totals(table, numbers, options, notes)
        notes.settle(measure=EVERY_MEASURE)
        notes.measures = notes.measures or [column.name for column in values]
    elif is_open:
        values = _values(without_plans(numbers, options, notes), keys, are_lines)
        values = without_totals(table, values, options, notes)
    if has_drivers and len(values) > 1:
        raise AmbiguityError(
            "With drivers, one column is forecast, not a series in each column. Which is it?",
            f"Name it with --value-column: {some_of([column.name for column in values])}.",
            [Choice(one.heading or str(one), {"value_column": one.name}) for one in values[:20]],
        )
    varying = [c for c in labels if len(c.coded[1]) > 1 and not _is_line_number(c, periods)]
    if are_lines and not are_given and len(varying) > 1:
        raise _which_keys(varying, keys, periods)
    return keys, labels, values


def without(columns: list[Column], others: list[Column]) -> list[Column]:
    return [column for column in columns if all(column is not other for other in others)]


def could_cross(values: list[Column], options: ReadOptions) -> bool:
    """Whether their headings can end the keys. A later file may have just one of the columns."""
    if len(values) != 1 or options.precedent.measure != EVERY_MEASURE:
        return len(values) > 1
    return any(key.endswith(KEY_JOINT + values[0].heading) for key in options.precedent.keys)


def _is_a_pivot(
    table: Table, keys: list[Column], numbers: list[Column], options: ReadOptions
) -> bool:
    """A grand total that adds up shows that the columns beside it hold one measure."""
    return (
        numbers[-1].heading.lower() == "grand total"
        and any(len(column.coded[1]) > 1 for column in keys)
        and not any(measure_in(column.heading) for column in numbers)
        and len(without_totals(table, numbers, options, Notes())) < len(numbers)
    )


def _is_row_number(column: Column) -> bool:
    """The unnamed index that pandas and R write."""
    if column.index or column.heading or column.sample[0] not in ("0", "1"):
        return False
    return column.sample[-1] == str(len(column.cells) - 1 + int(column.sample[0]))


def _is_identifier(column: Column, periods_repeat: bool) -> bool:
    if not all(text.isalnum() for text in column.sample):
        return False
    if headings.is_one_of(column.heading, headings.SERIES) or column.heading == "unique_id":
        return True
    is_padded = any(len(text) > 1 and text[0] == "0" for text in column.sample)
    is_headed = headings.hints(column.heading, headings.IDENTIFIER)
    return (
        periods_repeat
        and (is_padded or is_headed)
        and not headings.hints(column.heading, headings.QUANTITY)
    )


def _is_line_number(column: Column, periods: Ints) -> bool:
    """An order number or the like: nearly every row has its own."""
    return len(periods) >= 10 and len(column.coded[1]) > 0.7 * len(periods)


def _names_series(column: Column) -> bool:
    """Where each period comes once, text may be a remark or a weekday rather than a name."""
    texts = column.coded[1]
    if (
        "" in texts
        or texts[0].lower() in MONTH_NUMBERS
        or headings.hints(column.heading, headings.PERIOD)
    ):
        return False
    if headings.hints(column.heading, headings.SERIES):
        return len(texts) < len(column.cells) or len(texts) < 4
    return (column.index == 0 or column.is_added) and (len(texts) == 1 or comes_in_blocks(column))


def _repeating_keys(
    labels: list[Column], numbers: list[Column], periods: Ints, *, spare: bool
) -> tuple[list[Column], bool]:
    """The keys of a long table, and whether its rows look like order lines."""
    candidates = [
        column
        for column in labels
        if headings.is_one_of(column.heading, headings.SERIES - {"name", "id"})
        or not _is_line_number(column, periods)
    ]
    keys = fewest_needed(candidates, periods)
    left = repeats(keys, periods)
    if left > MANY_REPEATS * len(periods):
        # A store may be a plain number under any heading.
        for column in numbers if spare else numbers[:-1]:
            few = 2 * len(column.coded[1]) <= len(periods)
            if (
                few
                and all(map(str.isdecimal, column.sample))
                and not repeats([*keys, column], periods)
            ):
                return [*keys, column], False
    return keys, left > MANY_REPEATS * len(periods) or len(candidates) < len(labels)


def _refuse_cycling_labels(table: Table, keys: list[Column], options: ReadOptions) -> None:
    """1 … 12, 1 … 12 is what remains of months whose years were lost."""
    count, codes = len(table.period_texts), table.period_codes
    if options.duplicates or count < 2 or len(codes) < 2 * count or not repeats(keys, codes):
        return
    if (
        None not in map(COUNTER.parse, table.period_texts)
        and (codes[count:] == codes[:-count]).all()
    ):
        likely = _CYCLES.get(count, "monthly")
        raise AmbiguityError(
            f"The period labels start again every {count} rows, so they look damaged. "
            "Are the rows consecutive periods?",
            f"If so, give --row-order --frequency {likely}.",
            row_order_choices(likely),
        )


def _values(numbers: list[Column], keys: list[Column], are_lines: bool) -> list[Column]:
    called_so = [column for column in numbers if headings.is_one_of(column.heading, headings.VALUE)]
    is_long = bool(keys) and any(len(column.coded[1]) > 1 for column in keys)
    if len(called_so) == 1 and (keys or called_so[0].heading != "Y"):
        return called_so
    amounts = [column for column in numbers if headings.hints(column.heading, headings.QUANTITY)]
    if len(numbers) == 1 and (amounts or not (are_lines and keys)):
        return numbers
    if numbers and not is_long and not are_lines:
        return numbers
    if not numbers and not are_lines:
        raise ReadError("There are periods, but no column of numbers beside them.")
    if len(amounts) == 1 and all(_is_unit_price(c, keys) for c in without(numbers, amounts)):
        return amounts
    kinds = [measure_in(column.heading) for column in numbers]
    if not are_lines and [one for one in kinds if one is not Measure.DERIVED] == [Measure.ACTUAL]:
        return [numbers[kinds.index(Measure.ACTUAL)]]
    ranked = (amounts + without(numbers, amounts))[:20]
    choices = [
        Choice(column.heading or str(column), {"value_column": column.name}) for column in ranked
    ]
    flags = f"Name it with --value-column: {some_of([column.name for column in ranked])}."
    if not are_lines:
        if not any(headings.is_price(column.heading) for column in numbers):
            choices.append(Choice("All, each as series", {"value_column": EVERY_MEASURE}))
            flags += f" For series of each, give --value-column {EVERY_MEASURE}."
        raise AmbiguityError("Which column should be forecast?", flags, choices)
    choices.insert(len(amounts), Choice("The number of rows", {"count_rows": True}))
    raise AmbiguityError(
        "Each row looks like one sale or order line. What should be added up?",
        f"Give --count-rows to count them. {'Or n' + flags[1:] if ranked else ''}",
        choices,
    )


def _is_unit_price(column: Column, keys: list[Column]) -> bool:
    series = groups(keys, np.zeros(len(column.cells), dtype=np.int64))
    return headings.is_price(column.heading) and is_constant_within(column, series)


def _which_keys(varying: list[Column], needed: list[Column], periods: Ints) -> AmbiguityError:
    by_size = sorted(varying, key=lambda column: -len(column.coded[1]))
    sets = [[column] for column in by_size[:8]]
    # Where more columns make the very same series, they make better names.
    whole = np.zeros_like(periods)
    if len(varying) <= 3 and groups(varying, whole).max() == groups(needed, whole).max():
        needed = varying
    if len(needed) > 1:
        sets.insert(0 if repeats(needed, periods) <= MANY_REPEATS * len(periods) else 1, needed)
    choices = [
        Choice(
            f"One for each {' and '.join(column.heading or str(column) for column in columns)}",
            {"series_columns": tuple(column.name for column in columns)},
        )
        for columns in sets
    ]
    return AmbiguityError(
        "The rows look like order lines. Which series should be made of them?",
        f"Name the columns with --series-columns, such as {','.join(c.name for c in sets[0])}.",
        [*choices, Choice("One for everything", {"series_columns": (NO_COLUMN,)})],
    )
