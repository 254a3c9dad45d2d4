"""The levels that a person chooses for a dataset."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from math import prod

from fdss.errors import InputError
from fdss.tables.reading import SeriesData, quoted, some_of
from forecasting.hierarchy.columns import Column, combined
from forecasting.hierarchy.levels import MOST_LEVELS, Hierarchy, Level

MOST_TOTALS = 20_000  # Each is forecast in every run, and by one worker.


def hierarchy_among(text: str, histories: Sequence[SeriesData]) -> Hierarchy:
    attributes = [one.attributes for one in histories]
    hierarchy = hierarchy_of(text, chain.from_iterable(attributes))
    check_size(hierarchy, attributes)
    return hierarchy


def hierarchy_of(text: str, columns: Iterable[str]) -> Hierarchy:
    known = list(dict.fromkeys(columns))
    try:
        nests = Hierarchy.parse(text).dimensions
        spelled = tuple(tuple(_spelled(name, known) for name in nest) for nest in nests)
        return Hierarchy(spelled).among(known)
    except ValueError as error:
        raise InputError(str(error)) from None


def attribute_among(name: str, histories: Sequence[SeriesData]) -> str:
    """As the file spells it. No name is no attribute."""
    known = list(dict.fromkeys(chain.from_iterable(one.attributes for one in histories)))
    if name and _spelled(name, known) not in known:
        raise InputError(
            f"The file has no attribute {quoted(name)}. It has {some_of(known) or 'none'}."
        )
    return name and _spelled(name, known)


def on_one_line(name: str) -> str:
    """A heading may be wrapped, and a browser does not post its line ends as they were."""
    return " ".join(name.split())


def _spelled(name: str, known: list[str]) -> str:
    alike = (one for one in known if on_one_line(one).casefold() == on_one_line(name).casefold())
    return name if name in known else next(alike, name)


def count_totals(hierarchy: Hierarchy, attributes: Sequence[Mapping[str, str]]) -> dict[Level, int]:
    """Without a level that only repeats the series."""
    columns = {name: Column.of(name, attributes) for name in hierarchy.columns}
    counts = {
        level: int(combined([columns[name] for name in level]).max()) + 1
        for level in hierarchy.levels[1:]
    }
    return {(): 1} | {level: count for level, count in counts.items() if count < len(attributes)}


def check_size(hierarchy: Hierarchy, attributes: Sequence[Mapping[str, str]]) -> None:
    remedy = "Choose fewer attributes, or put one within another."
    if (levels := prod(len(nest) + 1 for nest in hierarchy.dimensions)) > MOST_LEVELS:
        raise InputError(f"That makes {levels:,} levels, and the most is {MOST_LEVELS}. {remedy}")
    if (totals := sum(count_totals(hierarchy, attributes).values())) > MOST_TOTALS:
        raise InputError(
            f"These levels make {totals:,} totals, and the most is {MOST_TOTALS:,}. {remedy}"
        )


def level_title(level: Level, hierarchy: Hierarchy) -> str:
    """As people say it: “Store × Category”, since a store implies its region."""
    inner = ([name for name in nest if name in level][-1:] for nest in hierarchy.dimensions)
    return " × ".join(name[:1].upper() + name[1:] for name in chain(*inner)) or "Grand total"
