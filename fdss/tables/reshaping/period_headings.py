"""Periods as headings, with a measure or a mark in them, above them or under them."""

import re
from collections import Counter, defaultdict

from fdss.tables.cells.grid import Grid, carried, letter, spread
from fdss.tables.columns import headings
from fdss.tables.columns.words import Measure, is_flag, is_value_field, measure_in, says_total
from fdss.tables.finding.find_across import HEAD
from fdss.tables.options import ReadOptions
from fdss.tables.parsing.numbers import is_missing, is_number
from fdss.tables.parsing.spellings import (
    FISCAL_YEAR,
    YEAR,
    commonest_spelling,
    spellings_of,
    unmarked,
)
from fdss.tables.reading import Notes
from fdss.tables.reshaping.measures import UNLABELLED, chosen_measures
from fdss.tables.timeline import Kind

_LETTERS = {"a": "Actual", "f": "Forecast", "b": "Budget"}
# In brackets, a b is the statistician's break in a series.
_LETTERED = re.compile(r"(.*\d) ?(?!\(b\)|\[b\])[(\[]?([afb])[)\]]?", re.IGNORECASE)
_BUDGET_ESTIMATE = re.compile(r"(.*\d) ?\(?B\.?E\.?\)?")  # As India's accounts write it.
_BREAK = re.compile(r"[\s_:|(\[]+")
_AROUND = " \n_-–:|()[],/"
_OUR_WORKBOOK = "as_exported"  # Its history is there for comparison, and its table is the forecast.

Heading = tuple[str, str]  # A period and its measure, which may be empty.


def by_measure(grid: Grid, options: ReadOptions, notes: Notes) -> dict[str, Grid] | None:
    """For each measure that is wanted, the sheet with only its periods. None if there are none."""
    found = _header(grid)
    if found is None:
        return None
    row, written = found
    labelled = _with_labels(grid, row, written)
    under = grid.row(row + 1)
    if any(is_number(grid.cells[row, i].strip()) for i in written) and not all(
        not label or label == under[i] or measure_in(label) or is_flag(label)
        for i, (_, label) in labelled.items()
    ):
        return None  # Values that look like years, under their own headings.
    flags = [i for i, (_, label) in labelled.items() if is_flag(label)]
    columns: dict[str, dict[int, str]] = defaultdict(dict)
    spelled: dict[str, str] = {}
    for i, (period, label) in labelled.items():
        if i not in flags:
            columns[spelled.setdefault(label.casefold(), label or UNLABELLED)][i] = period
    if not columns:
        return None
    if list(columns) == [UNLABELLED]:
        if not flags:
            return None
        wanted = [UNLABELLED]
    else:
        periods = {name: set[object](one.values()) for name, one in columns.items()}
        wanted = chosen_measures(periods, options, notes)
    if flags:
        notes.say(f"The columns of flags, such as column {letter(flags[0])}, are not used.")
    plain = _under_one_header(grid, row, labelled)
    return {
        name: plain.with_cells(
            {(row, i): period for i, period in columns[name].items()},
            emptied=[i for i in labelled if i not in columns[name]],
        )
        for name in wanted
    }


def _header(grid: Grid) -> tuple[int, dict[int, Heading]] | None:
    for row in range(min(HEAD, len(grid.cells) - 1)):
        texts = grid.row(row)
        if _OUR_WORKBOOK in texts:
            return None
        filled = [text for text in texts if text]
        sample = [filled[i] for i in spread(len(filled), 30)]
        if not any(map(heading_in, sample)):
            continue
        found = {i: one for i, text in enumerate(texts) if (one := heading_in(text))}
        periods = [period for period, _ in found.values()]
        spelling, _ = commonest_spelling([periods[i] for i in spread(len(periods), 60)])
        found = {i: one for i, one in found.items() if spelling in spellings_of(one[0])}
        if any(is_number(text) and not _is_period(text) for text in texts[1:]):
            return None  # A row of data, so the periods run down.
        if not found or _has_periods_below(grid, row, min(found)):
            continue
        if len({period for period, _ in found.values()}) > 1 or _is_one_period(grid, row, found):
            return row, found
    return None


def _has_periods_below(grid: Grid, row: int, first: int) -> bool:
    """`Sales 2023` and `Sales 2024` beside a column of dates are series."""
    texts, under = grid.row(row), grid.row(row + 1)
    return any(
        any(not one.is_number for one in spellings_of(under[i]))
        and (i in (0, first) or headings.is_one_of(texts[i], headings.PERIOD))
        for i in range(first + 1)
    )


def _is_one_period(grid: Grid, row: int, found: dict[int, Heading]) -> bool:
    labels = {label for _, label in _with_labels(grid, row, found).values()}
    return min(found) > 0 and len(labels) > 1 and any(map(measure_in, labels))


def heading_in(text: str) -> Heading | None:
    if len(text) > 80 or not any(map(str.isdigit, text)):
        return None
    if (match := _LETTERED.fullmatch(text)) and _is_period(match[1]):
        return match[1], _LETTERS[match[2].lower()]
    if (match := _BUDGET_ESTIMATE.fullmatch(text)) and FISCAL_YEAR in spellings_of(match[1]):
        return match[1], _LETTERS["b"]
    if is_value_field(text) and _is_period((words := text.split(" ", 2))[2]):
        return words[2], " ".join(words[:2])
    if unmarked(text) == text and _is_period(text):
        return text, ""
    splits = [(text[: gap.start()], text[gap.start() :]) for gap in _BREAK.finditer(text)]
    for period, label in [*splits[::-1], *(split[::-1] for split in splits)]:
        period, label = period.strip(_AROUND), label.strip(_AROUND)
        label += ")" * (label.count("(") - label.count(")"))
        is_other = unmarked(text) == text and not is_number(period) and _is_plain_word(label)
        if (measure_in(label) or is_flag(label) or is_other) and _is_period(period):
            return period, label
    return (text, "") if _is_period(text) else None


def _is_plain_word(label: str) -> bool:
    return label.replace(" ", "").isalpha() and not says_total(label) and label.lower() != "ytd"


def _is_period(text: str) -> bool:
    return any(
        one is YEAR or one.unit or not one.is_number
        for one in spellings_of(text)
        if one.kind is Kind.DATES
    )


def _with_labels(grid: Grid, row: int, written: dict[int, Heading]) -> dict[int, Heading]:
    if any(label for _, label in written.values()):
        return written
    texts, under, first = grid.row(row), _spelled_out(grid.row(row + 1)), min(written)
    spanned, times = dict(written), Counter(under)
    for i in range(first + 1, len(texts)):
        is_total = says_total(under[i]) and not (
            is_value_field(under[i]) or times[under[i]] >= len(written) > 1
        )
        if not texts[i] and i - 1 in spanned and under[i] and not is_total:
            spanned[i] = spanned[i - 1]
    labels = [under[i] for i in spanned]
    if any(labels) and all(map(_is_label, filter(None, labels))):
        repeats = len({period for period, _ in spanned.values()}) < len(spanned)
        if (repeats and len(set(labels)) > 1) or _has_a_plan(labels):
            return {i: (spanned[i][0], under[i]) for i in spanned}
    for above in range(row - 1, max(row - 4, -1), -1):
        tops = carried(_spelled_out(grid.row(above))[first:])
        labels = [tops[i - first] for i in written]
        repeats = len({period for period, _ in written.values()}) < len(written)
        is_plan = _has_a_plan(labels) and (above == row - 1 or len(set(labels)) > 1)
        if (is_plan or (repeats and len(set(labels)) > 1)) and all(
            map(_is_label, filter(None, labels))
        ):
            return {i: (written[i][0], tops[i - first]) for i in written}
    return written


def _spelled_out(texts: list[str]) -> list[str]:
    """A row of A and F, for actual and forecast."""
    letters = {text.lower() for text in texts[1:] if len(text) == 1}
    are_measures = "a" in letters and letters & {"f"} and letters <= _LETTERS.keys()
    return [_LETTERS.get(text.lower(), text) for text in texts] if are_measures else texts


def _has_a_plan(labels: list[str]) -> bool:
    """Whatever follows the actuals is something else, by whatever name."""
    kinds = set(map(measure_in, labels))
    return Measure.PLAN in kinds or (Measure.ACTUAL in kinds and None in kinds and all(labels))


def _is_label(text: str) -> bool:
    return not (is_number(text) or spellings_of(text) or is_missing(text) or len(text) > 80)


def _under_one_header(grid: Grid, row: int, labelled: dict[int, Heading]) -> Grid:
    """Where the measures are under the periods, the other columns' headings are beside them."""

    def has_labels(texts: list[str]) -> bool:
        texts = _spelled_out(texts)
        return any(label and texts[i] == label for i, (_, label) in labelled.items())

    first, under = min(labelled), grid.row(row + 1)
    if not has_labels(under):
        return grid.explaining(
            *(at for at in range(max(row - 3, 0), row) if has_labels(grid.row(at)))
        )
    named = {(row, i): text for i, text in enumerate(under) if text and i not in labelled}
    named = {at: text for at, text in named.items() if at[1] < first or not grid.cells[at]}
    return grid.with_cells(named | {(row + 1, i): "" for i in range(len(under))}).explaining(
        row + 1
    )
