"""What a unit of each series is worth."""

from collections.abc import Collection
from contextlib import suppress

import numpy as np

from fdss.series.attributes import attributes_in
from fdss.series.cycles import up_to
from fdss.series.models import Cycle
from fdss.tables.errors import ReadError
from fdss.tables.parsing.numbers import is_number, parse_numbers
from fdss.tables.reading import Notes
from fdss.totals.models import Price


def prices_in(cycle: Cycle) -> dict[int, float]:
    """By series. The overview counts those that have no price."""
    dataset, prices = cycle.dataset, {}
    if name := dataset.price_attribute:
        texts = dict(attributes_in(cycle).filter(name=name).values_list("series", "value"))
        amounts = amounts_of(set(texts.values()), (dataset.precedent or {}).get("decimal") or ".")
        prices = {series: amounts[text] for series, text in texts.items() if text in amounts}
    given = up_to(cycle, Price.objects.order_by("pk")).values_list("series", "amount")
    return prices | dict(given)


def amounts_of(texts: Collection[str], usual_decimal: str) -> dict[str, float]:
    """Of those that are prices. They are read together, so that 2,50 tells what 1.250 means."""
    numbers, amounts = list(filter(is_number, texts)), {}
    try:
        amounts = _read(numbers, usual_decimal)
    except ReadError:  # They come from files with different marks.
        for text in numbers:
            with suppress(ReadError):
                amounts |= _read([text], usual_decimal)
    return {text: amount for text, amount in amounts.items() if amount >= 0}


def _read(texts: list[str], usual: str) -> dict[str, float]:
    if not texts:
        return {}
    cells = np.array(texts, dtype=object)
    amounts = parse_numbers(
        cells, decimal="", separator=",", clues=[], where=str, notes=Notes(), usual=usual
    )
    return dict(zip(texts, amounts.tolist(), strict=True))
