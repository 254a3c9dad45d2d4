"""What a new file suggests for its dataset's totals and prices."""

from dataclasses import dataclass
from itertools import chain
from typing import Self

from fdss.series.levels import count_totals, level_title
from fdss.series.models import Adding
from fdss.tables.columns.headings import is_price
from fdss.tables.parsing.numbers import currency_in, is_number
from fdss.tables.reading import Reading
from forecasting.hierarchy.levels import Hierarchy, propose

SERIES_LOOKED_AT = 500


@dataclass(frozen=True)
class Proposal:
    hierarchy: Hierarchy
    levels: list[tuple[str, int]]  # Each one's title, and its number of totals.
    adding: Adding
    price_attribute: str
    currency: str

    @classmethod
    def of(cls, reading: Reading) -> Self:
        attributes = [one.attributes for one in reading.series]
        hierarchy = propose(attributes)
        counts = count_totals(hierarchy, attributes)
        adding = Adding.RECONCILED if len(counts) > 1 else Adding.BOTTOM_UP
        return cls(
            hierarchy,
            [(level_title(level, hierarchy), count) for level, count in counts.items()],
            Adding.APART if reading.precedent.percentages else adding,
            *_price_among(attributes[:: len(attributes) // SERIES_LOOKED_AT + 1]),
        )


def _price_among(attributes: list[dict[str, str]]) -> tuple[str, str]:
    """The attribute and its currency. A “Price band” of words is no price."""
    for name in filter(is_price, dict.fromkeys(chain(*attributes))):
        cells = [own[name] for own in attributes if own.get(name)]
        if 2 * sum(map(is_number, cells)) > len(cells):
            signs = set(filter(None, map(currency_in, [name, *cells])))
            return name, next(iter(signs)) if len(signs) == 1 else ""
    return "", ""
