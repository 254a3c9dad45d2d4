"""Which of a workbook's sheets hold the history."""

from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from fdss.tables.cells.grid import Grid
from fdss.tables.columns import headings
from fdss.tables.columns.words import Measure, measure_in, says_total
from fdss.tables.errors import AmbiguityError, Choice, ReadError
from fdss.tables.finding.table import Table
from fdss.tables.options import EVERY_MEASURE, ReadOptions
from fdss.tables.parsing.spellings import commonest_spelling
from fdss.tables.reading import Notes, quoted, some_of
from fdss.tables.reshaping.joining import are_alike, follow_on
from fdss.tables.reshaping.stages import table_in
from fdss.tables.reshaping.titles import without_year
from fdss.tables.rows.groups import label_columns

RIVAL_SHARE = 0.1  # Another sheet with this share of the largest table's rows is a real choice.
_SUMMARY = headings.word_set(
    "summary overview consolidated combined übersicht zusammenfassung synthèse résumé resumen"
)


def chosen_sheets(grids: list[Grid], options: ReadOptions, notes: Notes) -> list[Grid]:
    if not grids:
        raise ReadError("The workbook has no sheets.")
    if len(grids) == 1:
        return grids
    joins = options.join_sheets or options.precedent.joined_sheets
    # One month's orders may be a smaller table than the price list beside them.
    usual = [one for name in options.precedent.every("sheet") for one in grids if one.sheet == name]
    tables = {} if usual and not joins and not _is_of_a_year(usual[0]) else _tables(grids, options)
    sizes = {grid.sheet: _size(tables.get(grid.sheet)) for grid in grids}
    by_size = sorted(grids, key=lambda grid: (sizes[grid.sheet], grid.cells.size), reverse=True)
    first = usual[0] if usual else by_size[0]
    alike = [one for one in grids if _are_alike(tables, first.sheet, one.sheet)]
    sums = [one.sheet for one in alike if _is_summary(one.sheet, options)]
    if len(alike) - len(sums) > 1:
        alike = [one for one in alike if one.sheet not in sums]
    if len(alike) > 1 and (joins or _are_years([tables[one.sheet] for one in alike])):
        if others := [quoted(name) for name in tables if all(name != g.sheet for g in alike)]:
            notes.warn(
                f"Sheets with other columns, plans or totals are left out: {some_of(others)}."
            )
        return alike
    if usual:
        notes.say(f"The sheet {quoted(first.sheet)} is read, as in the earlier files.")
        return [first]
    least = max(RIVAL_SHARE * sizes[first.sheet], 1)
    rivals = [grid.sheet for grid in by_size if sizes[grid.sheet] >= least]
    if len(rivals) > 1:
        choices = [Choice(name, {"sheet": name}) for name in rivals]
        flags = f"Name it with --sheet: {some_of(list(map(quoted, rivals)))}."
        if len(alike) > 1:
            names = some_of([one.sheet for one in alike])
            choices.append(Choice(f"{names}, joined", {"join_sheets": True}))
            flags += " Or give --join-sheets, if each holds a part of it."
        raise AmbiguityError("Which sheet holds the history?", flags, choices)
    notes.say(f"The sheet {quoted(first.sheet)} is read: no other has a table as large.")
    return [first]


def _is_summary(name: str, options: ReadOptions) -> bool:
    is_plain = says_total(name) or headings.hints(name, _SUMMARY)
    return is_plain and options.subtotals != "keep"


def _is_of_a_year(grid: Grid) -> bool:
    return without_year(grid.sheet) != grid.sheet


def _tables(grids: list[Grid], options: ReadOptions) -> dict[str, Table]:
    """A question about measures waits until the sheet is chosen."""
    tables, options = {}, replace(options, value_column=EVERY_MEASURE)
    for grid in grids:
        with suppress(ReadError):
            tables[grid.sheet] = table_in([grid], options, Notes(), is_part=_is_of_a_year(grid))[0]
    return tables


def _size(table: Table | None) -> int:
    if table is None or len(table.period_texts) < 2:
        return 0
    return len(table.rows) * (len(table.period_columns) if table.across else 1)


def _are_alike(tables: dict[str, Table], first: str, other: str) -> bool:
    if first not in tables or other not in tables:
        return False
    is_plan = Measure.PLAN in map(measure_in, [*first.split(), *other.split()])
    units = {commonest_spelling(tables[name].period_texts[:50])[0].unit for name in (first, other)}
    return not is_plan and len(units) == 1 and are_alike(tables[first], tables[other])


def _are_years(tables: list[Table]) -> bool:
    """They follow on from each other, and are about the same series."""
    names = [{text.casefold() for c in label_columns(one) for text in c.coded[1]} for one in tables]
    are_same = all(one & other or one == other for one, other in pairwise(names))
    return are_same and follow_on(tables)
