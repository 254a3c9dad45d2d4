"""The levels that a person chooses for a dataset."""

from collections.abc import Iterable
from itertools import chain

from fdss.errors import InputError
from fdss.tables.reading import History
from forecasting.hierarchy.levels import Hierarchy


def hierarchy_among(text: str, histories: Iterable[History]) -> Hierarchy:
    return hierarchy_of(text, chain.from_iterable(one.attributes for one in histories))


def hierarchy_of(text: str, columns: Iterable[str]) -> Hierarchy:
    try:
        return Hierarchy.parse(text).among(columns)
    except ValueError as error:
        raise InputError(str(error)) from None
