"""What the invented retailer knows ahead: its promotions, its prices, Easter and a launch."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
from dateutil.easter import easter

from forecasting.arrays import Floats

FIRST_YEAR, YEARS = 2021, 7
HOLIDAYS = "IE"
ELASTICITY = -1.6
EASTER_RUSH = {"Garden": 0.25, "DIY": 0.2, "Outdoor living": 0.2}  # In the month that has it.
CATEGORIES = "Garden", "Outdoor living", "Kitchen", "Home", "DIY"


class Promotion(NamedTuple):
    name: str
    kind: str
    first: date
    last: date
    attribute: tuple[str, str]
    uplift: float  # While it lasts.


class Launch(NamedTuple):
    """In every store."""

    product: str
    like: str
    scale: float
    months_ahead: int  # Of the first cycle's origin.
    ramp: int


LAUNCH = Launch("Pizza oven", "Kettle barbecue", 0.6, 7, 2)


def promotions() -> Iterator[Promotion]:
    """A leaflet for each category twice a year, never in the same months, and a regional fair."""
    chance = np.random.RandomState(11)
    for year in range(FIRST_YEAR, FIRST_YEAR + YEARS):
        for category in CATEGORIES:
            for half in (1, 7):
                first = date(year, half + chance.randint(6), 1 + chance.randint(8))
                name, last = f"{category} leaflet, {first:%b %Y}", first + timedelta(20)
                yield Promotion(name, "Leaflet", first, last, ("Category", category), 0.45)
        first = date(year, chance.choice([2, 5, 9, 10]), 8)
        last = first + timedelta(9)
        yield Promotion(f"Home fair {year}", "Regional fair", first, last, ("Region", "South"), 0.5)


def lift(attributes: dict[str, str], months: int) -> Floats:
    """The factor of each month from the first January."""
    factors = np.ones(12 * YEARS)
    for one in promotions():
        if attributes[one.attribute[0]] == one.attribute[1]:
            share = ((one.last - one.first).days + 1) / 30.4
            factors[_month(one.first)] *= 1 + one.uplift * share
    for year in range(FIRST_YEAR, FIRST_YEAR + YEARS):
        factors[_month(easter(year))] *= 1 + EASTER_RUSH.get(attributes["Category"], 0)
    return factors[:months]


def discounts(chance: np.random.RandomState) -> Floats:
    """The shelf price as a share of the list price. About one month in six has a cut."""
    return np.asarray(chance.choice([1, 0.9, 0.8], 12 * YEARS, p=[0.83, 0.1, 0.07]))


def _month(day: date) -> int:
    return 12 * (day.year - FIRST_YEAR) + day.month - 1
