"""An invented home and garden retailer. Its sales are a product of factors, drawn as counts."""

from typing import NamedTuple

import numpy as np

from fdss.series import retailer_plans as plans
from fdss.tables.columns.keys import KEY_JOINT
from fdss.tables.reading import SeriesData
from forecasting.arrays import Floats

SEED = 7
MONTHS_KNOWN, MONTHS_HELD_BACK = 56, 12  # From a January, so the first cycle follows an August.
MONTHS = np.arange(MONTHS_KNOWN + MONTHS_HELD_BACK)

SEASONS = {  # In percent, from January.
    "flat": (97, 94, 100, 100, 101, 99, 98, 97, 101, 102, 103, 108),
    "spring": (35, 55, 140, 205, 200, 135, 100, 85, 90, 75, 45, 35),
    "summer": (22, 28, 55, 110, 175, 225, 240, 175, 80, 40, 25, 25),
    "winter": (160, 135, 95, 60, 40, 30, 30, 45, 95, 145, 175, 190),
    "gifts": (82, 76, 82, 84, 90, 84, 82, 84, 92, 104, 145, 195),
    "decorating": (85, 90, 108, 120, 118, 105, 102, 108, 108, 102, 88, 66),
}


class Store(NamedTuple):
    region: str
    name: str
    size: float
    growth: float  # In a year.


class Product(NamedTuple):
    category: str
    name: str
    price: float
    rate: float  # Units in a month, in a store of size 1, at the start.
    season: str
    growth: float = 0.0
    noise: float = 0.07
    first: int = 0  # The months in which it is sold.
    last: int = len(MONTHS) - 1


STORES = (
    Store("North", "Alderwick", 1.3, 0.01),
    Store("North", "Fellbridge", 0.7, -0.03),
    Store("East", "Marlow Quay", 1.0, 0.03),
    Store("East", "Saltham", 0.6, 0.02),
    Store("South", "Kingsmere", 1.8, 0.04),
    Store("South", "Elmstead", 0.9, 0.07),
    Store("West", "Tarnmouth", 1.1, 0.0),
    Store("West", "Brackley Cross", 0.5, -0.01),
)
PRODUCTS = (
    Product("Garden", "Potting compost 40 l", 7.50, 520, "spring", 0.02),
    Product("Garden", "Lawn seed 1 kg", 12.90, 140, "spring", -0.02, 0.12),
    Product("Garden", "Garden hose 25 m", 29.00, 60, "summer", 0.01, 0.16),
    Product("Garden", "Pruning shears", 18.50, 75, "spring"),
    Product("Garden", "Robot mower", 749.00, 0.6, "spring", 0.15),
    Product("Outdoor living", "Charcoal 5 kg", 8.90, 310, "summer", -0.03, 0.14),
    Product("Outdoor living", "Kettle barbecue", 129.00, 22, "summer", 0.02, 0.15),
    Product("Outdoor living", "Folding chair", 24.00, 95, "summer", 0.03, 0.12),
    Product("Outdoor living", "Solar lantern", 16.90, 120, "summer", 0.1, first=MONTHS_KNOWN - 7),
    Product("Outdoor living", "Pizza oven", 249.00, 15, "summer", 0.02, 0.15, MONTHS_KNOWN - 1),
    Product("Outdoor living", "Teak bench", 389.00, 0.5, "flat"),
    Product("Kitchen", "Frying pan 28 cm", 34.90, 110, "gifts", 0.01),
    Product("Kitchen", "Electric kettle", 39.00, 85, "gifts"),
    Product("Kitchen", "Air fryer", 99.00, 24, "gifts", 0.24, 0.11),
    Product("Kitchen", "Storage jars", 11.50, 190, "flat", 0.03, 0.05),
    Product("Kitchen", "Copper jam pan", 84.00, 0.8, "flat", -0.05),
    Product("Home", "Bath towel", 14.00, 260, "flat", 0.01, 0.05),
    Product("Home", "Wool blanket", 59.00, 48, "winter", 0.05, 0.1),
    Product("Home", "Scented candle", 9.90, 280, "gifts", 0.06),
    Product("Home", "Fan heater", 44.00, 42, "winter", -0.04, 0.22),
    Product("DIY", "White wall paint 5 l", 32.00, 210, "decorating", 0.01, 0.06),
    Product("DIY", "Cordless drill", 89.00, 45, "gifts", 0.03, 0.09),
    Product("DIY", "Wood screws, 200", 6.40, 340, "decorating", 0.0, 0.05),
    Product("DIY", "LED bulb", 4.50, 480, "flat", 0.07, 0.05),
    Product("DIY", "Halogen bulb", 2.90, 260, "flat", -0.35, last=MONTHS_KNOWN - 15),
)


def retailer_sales(origin: int) -> list[SeriesData]:
    """`origin` is the period of the last month that the first cycle knows."""
    start = origin + 1 - MONTHS_KNOWN
    return [_history(store, product, start) for store in STORES for product in PRODUCTS]


def _history(store: Store, product: Product, start: int) -> SeriesData:
    attributes = {
        "Region": store.region,
        "Store": store.name,
        "Category": product.category,
        "Product": product.name,
        "Unit price": f"{product.price:.2f}",
    }
    shelf = plans.discounts(_chance(product.name, "price"))
    lift = plans.lift(attributes, len(MONTHS)) * shelf[: len(MONTHS)] ** plans.ELASTICITY
    if product.name == plans.LAUNCH.product:
        lift *= np.clip(
            (MONTHS - product.first - plans.LAUNCH.months_ahead + 1) / plans.LAUNCH.ramp, 0, 1
        )
    return SeriesData(
        key=f"{store.name}{KEY_JOINT}{product.name}",
        attributes=attributes,
        start=start + product.first,
        values=_sales(store, product, lift)[product.first : product.last + 1],
        drivers={"shelf price": (product.price * shelf).round(2)[product.first :]},
    )


def _sales(store: Store, product: Product, lift: Floats) -> Floats:
    chance = _chance(store.name, product.name)
    usual = product.rate * store.size * chance.lognormal(0, 0.15)
    trend = ((1 + store.growth) * (1 + product.growth)) ** (MONTHS / 12)
    season = np.array(SEASONS[product.season])[MONTHS % 12] / 100
    # What all stores share, such as the weather, and how a region drifts.
    shared = _chance(product.name).lognormal(0, product.noise / 2, len(MONTHS))
    drift = np.exp(_chance(store.region).normal(0, 0.008, len(MONTHS)).cumsum())
    own = chance.lognormal(0, product.noise, len(MONTHS))
    return np.asarray(
        chance.poisson(usual * trend * season * shared * drift * own * lift), dtype=float
    )


def _chance(*names: str) -> np.random.RandomState:
    """A stream that never changes, and that no other product or store disturbs."""
    return np.random.RandomState([SEED, *"/".join(names).encode()])
