"""What a unit of each series is worth."""

from contextlib import suppress

from fdss.display.numbers import parse_number
from fdss.series.attributes import attributes_in
from fdss.series.cycles import up_to
from fdss.series.models import Cycle
from fdss.totals.models import Price


def prices_in(cycle: Cycle) -> dict[int, float]:
    """By series."""
    prices = {}
    if name := cycle.dataset.price_attribute:
        for series, text in attributes_in(cycle).filter(name=name).values_list("series", "value"):
            with suppress(ValueError):  # The overview counts the series that have no price.
                prices[series] = parse_number(text)
    given = up_to(cycle, Price.objects.order_by("pk")).values_list("series", "amount")
    return prices | dict(given)
