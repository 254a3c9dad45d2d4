"""A file of unit prices, with a row for each series."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import isnan
from typing import Self

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.errors import InputError
from fdss.series.models import Cycle
from fdss.series.precedents import precedent_of
from fdss.tables.columns.headings import is_price
from fdss.tables.lists.lines import Lines, read_lines
from fdss.tables.parsing.numbers import DASHES
from fdss.tables.reading import quoted, some_of
from fdss.tables.writing.writer import Row
from fdss.totals.models import Price
from fdss.totals.prices import prices_in


@dataclass(frozen=True)
class PriceList:
    amounts: dict[int, float]  # By series.
    unknown: list[str]  # A firm's list may well hold more than one dataset's series.

    @classmethod
    def read(cls, cycle: Cycle, data: bytes) -> Self:
        """An empty cell changes nothing. One bad price refuses the file, naming its row."""
        given: dict[str, float] = {}
        for lines in read_lines(data, ["series"], precedent_of(cycle.dataset)):
            for place, key, amount in _priced(lines):
                if amount < 0:
                    raise InputError(f"The price of {quoted(key)} in {place} is below zero.")
                if given.setdefault(key, amount) != amount:
                    raise InputError(f"{quoted(key)} has a second price in {place}. Keep one.")
        if not given:
            raise InputError("The file has no prices.")
        ids = dict(cycle.dataset.series.order_by("pk").values_list("key", "pk"))
        amounts = {ids[key]: amount for key, amount in given.items() if key in ids}
        if not amounts:
            raise InputError(
                f"The file names no series of this dataset. It has {quoted(next(iter(given)))}, "
                f"and the series have names like {quoted(next(iter(ids)))}."
            )
        return cls(amounts, [key for key in given if key not in ids])

    def store(self, cycle: Cycle, *, name: str, by: User) -> None:
        """The cycle has to be added up again afterwards."""
        prices = (
            Price(series_id=series, cycle=cycle, amount=amount, by=by)
            for series, amount in self.amounts.items()
        )
        Price.objects.bulk_create(prices, batch_size=2_000)
        summary = f"{name} into {cycle}: {len(self.amounts):,} series"
        audit.record(by=by, action="prices imported", summary=summary)


def _priced(lines: Lines) -> Iterator[tuple[str, str, float]]:
    names = ["price"] if "price" in lines.headings else list(filter(is_price, lines.headings))
    if len(names) != 1:
        found = f" It has {some_of(list(map(quoted, names)))}." if names else ""
        raise InputError(f"Beside “series”, the file needs one column named “price”.{found}")
    if lines.rows:
        amounts = lines.numbers([lines.headings.index(names[0])])[:, 0].tolist()
        cells = zip(lines.rows, lines.texts("series"), lines.texts(names[0]), amounts, strict=True)
        for row, key, text, amount in cells:
            if not isnan(amount) and text not in DASHES:
                yield lines.place(row), key, amount


def price_rows(cycle: Cycle) -> Iterator[Row]:
    """The prices that hold, as a file to fill in."""
    prices = prices_in(cycle)
    yield "series", "price"
    for series, key in cycle.histories.order_by("series").values_list("series", "series__key"):
        yield key, prices.get(series)
