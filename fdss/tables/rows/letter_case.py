"""One name in several letter cases, or with other spaces."""

from collections import defaultdict
from dataclasses import replace
from unicodedata import normalize

import numpy as np

from fdss.tables.cells.grid import NARROWED
from fdss.tables.columns.keys import KEY_JOINT, groups, repeats
from fdss.tables.finding.table import Column, Table
from fdss.tables.options import ReadOptions
from fdss.tables.reading import Notes, quoted, some_of
from fdss.tables.rows.groups import label_columns


def with_one_spelling(table: Table, options: ReadOptions, notes: Notes) -> Table:
    if options.letter_case == "keep":
        return table
    for column in label_columns(table):
        if not (alike := _alike(column)):
            continue
        codes, texts = column.coded
        counts, usual = np.bincount(codes), np.array(texts, dtype=object)
        known = {part for key in options.precedent.keys for part in key.split(KEY_JOINT)}
        for same in alike:
            usual[same] = texts[max(same, key=lambda code: (texts[code] in known, counts[code]))]
        cells = table.grid.cells.copy()
        cells[table.rows, column.index] = usual[codes]
        merged = replace(table, grid=replace(table.grid, cells=cells))
        shown = some_of([quoted(texts[code]) for code in alike[0]])
        more = f", and so are {len(alike) - 1:,} more names" * (len(alike) > 1)
        is_summed = options.letter_case or options.duplicates or options.precedent.order_lines
        if is_summed or options.count_rows or _overlaps(table) or not _overlaps(merged):
            notes.tidy(f"{shown} are read as one name{more}.")
            table = merged
        else:
            notes.warn(
                f"{shown} have values for the same period, so they are kept apart{more}. "
                "If they are one name, choose to ignore letter case."
            )
    return table


def folded(name: str) -> str:
    name = name if name.isascii() else normalize("NFC", name).translate(NARROWED)
    return " ".join(name.casefold().split())


def _alike(column: Column) -> list[list[int]]:
    texts = column.coded[1]
    names = list(map(folded, texts))
    if len(set(names)) == len(texts):
        return []
    codes = defaultdict(list)
    for code, name in enumerate(names):
        codes[name].append(code)
    return [same for same in codes.values() if len(same) > 1]


def _overlaps(table: Table) -> bool:
    labels = label_columns(table)
    if not table.across:
        return repeats(labels, table.period_codes) > 0
    owners = groups(labels, np.zeros(len(table.rows), dtype=np.int64))
    written = (table.columns[index].cells != "" for index in table.period_columns)
    return any(np.bincount(owners[rows]).max(initial=0) > 1 for rows in written)
