"""Columns that are no series: parts of the date, flags, forecasts, and totals of the others."""

import re

import numpy as np

from fdss.tables.cells.grid import spread
from fdss.tables.columns import headings
from fdss.tables.columns.keys import KEY_JOINT, is_constant_within
from fdss.tables.columns.words import Measure, is_flag, measure_in, says_total
from fdss.tables.finding.table import Column, Table
from fdss.tables.options import ReadOptions
from fdss.tables.parsing.moments import MONTH_NUMBERS
from fdss.tables.reading import Notes, some_of
from fdss.tables.rows.report import comparable, numbers_in
from fdss.tables.rows.sums import Lines

_WEEKDAY = frozenset(["weekday", "dow", "dayofweek", "wday", "wochentag", "weekend", "isweekend"])
_HOUR = frozenset(["hour", "stunde", "heure", "hora"])
_CALENDAR = headings.YEAR | headings.MONTH | headings.QUARTER | headings.WEEK | headings.DAY
_CALENDAR |= (
    _WEEKDAY | _HOUR | {"fy", "period", "weeknum", "weekofyear", "dayofyear", "kalenderwoche"}
)
_BESIDE = headings.word_set("of the de la du is name number num no nr iso fiscal calendar")
_DAY_NAMES = headings.word_set(
    "monday tuesday wednesday thursday friday saturday sunday mon tue wed thu fri sat sun montag "
    "dienstag mittwoch donnerstag freitag samstag sonntag lundi mardi mercredi jeudi vendredi "
    "samedi dimanche lunes martes miércoles jueves viernes sábado domingo"
)


def without_side_columns(
    table: Table, free: list[Column], options: ReadOptions, notes: Notes
) -> list[Column]:
    if options.as_written:
        return free
    if table.across:
        free = [one for one in free if not (one.is_numeric and says_total(one.heading))]
        among = range(table.period_columns[0], table.period_columns[-1] + 2)
        is_woven = len(table.period_columns) < len(among) - 1
        return [
            one
            for one in free
            if one.is_added or not (is_woven and one.index in among and _is_woven_in(one, among))
        ]
    side = [one for one in free if one.sample and _is_part_of_the_date(one, table)]
    side += [one for one in free if one.is_numeric and is_flag(one.heading)]
    aside = {one.index for one in side}
    rest = [one for one in free if one.index not in aside]
    if not side or not (options.count_rows or any(one.is_numeric for one in rest)):
        return free
    notes.tidied = True
    return rest


def _is_woven_in(column: Column, among: range) -> bool:
    return column.index < among[-1] or not column.heading or is_flag(column.heading)


def _is_part_of_the_date(column: Column, table: Table) -> bool:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column.heading[:100])
    words = set(re.findall(r"[^\W_]+", spaced.lower())) - _BESIDE
    is_headed = bool(words) and words <= _CALENDAR and len(column.heading) > 1
    texts = {text.lower() for text in column.sample}
    is_named = len(texts) > 2 and (texts <= _DAY_NAMES or texts <= set(MONTH_NUMBERS))
    if not (is_headed or is_named) or not is_constant_within(column, table.period_codes):
        return False
    if not column.is_numeric:
        return True
    if not all(text.isdecimal() and len(text) < 7 for text in texts):
        return False
    return not (len(words) == 1 and words <= headings.DAY) or _counts_days(column, table)


def _counts_days(column: Column, table: Table) -> bool:
    """`Day` may also be a shift, beside `Night`."""
    rows = np.unique(table.period_codes, return_index=True)[1][:200]
    texts = [cell.strip() for cell in column.cells[rows]]
    if not all(text.isdecimal() and len(text) < 7 for text in texts):
        return False
    numbers = list(map(int, texts))
    dates = (re.findall(r"\d+", table.period_texts[code]) for code in table.period_codes[rows])
    in_the_date = all(one in map(int, date) for one, date in zip(numbers, dates, strict=True))
    return in_the_date or bool(np.mean(np.diff(numbers) == 1) > 0.7)


def without_plans(numbers: list[Column], options: ReadOptions, notes: Notes) -> list[Column]:
    """A forecast beside the sales. Where there is nothing but forecasts, they are what is read."""
    kinds = [measure_in(column.heading) for column in numbers]
    if options.as_written or not {Measure.ACTUAL, Measure.QUANTITY}.intersection(kinds):
        return numbers
    pairs = list(zip(numbers, kinds, strict=True))
    if plans := [column for column, kind in pairs if kind is Measure.PLAN]:
        notes.tidy(f"Left out as not history: {some_of(plans)}.")
    return [column for column, kind in pairs if kind is not Measure.PLAN]


def without_totals(
    table: Table, values: list[Column], options: ReadOptions, notes: Notes
) -> list[Column]:
    """Among series as columns, those that say that they are totals, and are."""
    worded = [any(map(says_total, one.heading.split(KEY_JOINT))) for one in values]
    if options.as_written or options.subtotals == "keep" or len(values) < 3 or not any(worded):
        return values
    rows = spread(len(table.rows), 24)
    cells = np.concatenate([column.cells[rows] for column in values])
    marked = np.array(worded)
    lines = Lines(
        comparable(numbers_in(cells, table, options).reshape(len(values), -1)),
        marked,
        marked,
        marked,
    )
    plain = np.flatnonzero(~marked)
    edges = [-1, *np.flatnonzero(marked).tolist(), len(values)]
    totals = [
        at
        for before, at, after in zip(edges, edges[1:], edges[2:], strict=False)
        for parts in (range(before + 1, at), range(at + 1, after), plain)
        if len(parts) > (KEY_JOINT not in values[at].heading) and lines.add_up(at, list(parts))
    ]
    if totals:
        notes.tidy(f"Left out as totals: {some_of([values[at] for at in sorted(set(totals))])}.")
    return [column for at, column in enumerate(values) if at not in totals]
