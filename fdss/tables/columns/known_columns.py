"""Finding, in a later file, the columns that its dataset knows."""

from collections.abc import Collection
from dataclasses import replace

from fdss.tables.columns.keys import KEY_JOINT
from fdss.tables.finding.table import Column
from fdss.tables.precedent import Precedent
from fdss.tables.writing.writer import undefused


def columns_named(names: Collection[str], columns: list[Column]) -> list[Column]:
    """Those that are there, in the order of the names."""
    by_name = {column.name.casefold(): column for column in columns}
    return [by_name[name.casefold()] for name in names if name.casefold() in by_name]


def known_values(columns: list[Column], precedent: Precedent) -> list[Column]:
    """The one that was most lately forecast, if any is there."""
    return columns_named(precedent.every("value_column"), columns)[:1]


def known_keys(columns: list[Column], precedent: Precedent) -> list[Column] | None:
    """By their headings or, where those have changed or are not known, by the names in them."""
    for names in precedent.every("series_columns"):
        if len(named := columns_named(names, columns)) == len(names):
            return named
    if not precedent.keys:
        return None
    if whole := _holding(precedent.keys, columns):
        return [whole]
    found: list[Column] = []
    for part in zip(*(key.split(KEY_JOINT) for key in precedent.keys), strict=False):
        rest = [one for one in columns if all(one is not other for other in found)]
        if (column := _holding(set(part), rest)) is None:
            return None
        found.append(column)
    return found


def as_first_headed(keys: list[Column], every: list[Column], precedent: Precedent) -> list[Column]:
    """A key column with a new heading goes on filling the attribute that the dataset has for it."""
    known = [names for names in precedent.every("series_columns") if len(names) == len(keys)]
    taken = {column.name.casefold() for column in every}
    return [
        one
        if name.casefold() in taken or name.startswith("#")
        else replace(one, heading=name, name=name)
        for one, name in zip(keys, known[-1] if known else [one.name for one in keys], strict=True)
    ]


def _holding(names: Collection[str], columns: list[Column]) -> Column | None:
    def share_known(column: Column) -> float:
        sample = set(column.sample)
        return sum(undefused(text) in names for text in sample) / len(sample) if sample else 0

    best = max(columns, key=share_known, default=None)
    return best if best and share_known(best) > 0.5 else None
