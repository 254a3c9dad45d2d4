"""Reconciled against bottom-up forecasts on the planning files, and what reconciling costs.

FDSS_REFERENCE_DATA names the folder that holds `planning/` and `files/`.
"""

import os
import time
import tracemalloc
from dataclasses import replace
from pathlib import Path

import numpy as np

from fdss.tables.options import ReadOptions
from fdss.tables.reader import read_file
from forecasting.borrowing.groups import Member, groups_of
from forecasting.context import Context
from forecasting.engine import forecast_series
from forecasting.frequency import Frequency
from forecasting.hierarchy.comparison import Tally, merged
from forecasting.hierarchy.dataset import Dataset
from forecasting.hierarchy.levels import BOTTOM, Hierarchy, level_name, totals_of
from forecasting.hierarchy.reconciliation import reconcile

# The file, its hierarchy, the horizon, and how many periods before its end each origin lies.
CASES = [
    ("planning/tourism", "state/region,purpose", 8, [8]),
    ("planning/tourism", "state/region,purpose", 8, [16, 24, 32]),
    ("planning/prison", "state,gender,legal", 8, [8]),
    ("planning/prison", "state,gender,legal", 8, [12, 16, 20, 24]),
    ("planning/australian_retail", "state,industry", 12, [12, 24, 36]),
    ("planning/pasta", "brand", 28, [28, 112, 196, 280]),
    ("planning/orange_juice", "store,brand", 8, [8, 16, 24]),
    ("planning/dell_launches", "", 13, [26, 39, 52, 65, 78, 91, 104]),
    ("files/norway_car_sales_long", "", 12, [12, 24, 36, 48, 60, 72]),
]
OPTIONS = {"files/norway_car_sales_long": ReadOptions(value_column="Quantity", duplicates="sum")}


def read(name: str, hierarchy: str) -> Dataset:
    path = Path(os.environ["FDSS_REFERENCE_DATA"]) / f"{name}.csv"
    reading = read_file(path, OPTIONS.get(name, ReadOptions()))
    totals = totals_of(Hierarchy.parse(hierarchy), [one.attributes for one in reading.series])
    members = [
        Member(groups_of(one.key, one.attributes), one.start, one.values) for one in reading.series
    ]
    timeline = reading.timeline
    return Dataset(members, totals, timeline.frequency, context=Context(days_of=timeline.days))


def compare(title: str, dataset: Dataset, horizon: int, backs: list[int]) -> None:
    last = max(one.end for one in dataset.members)
    tallies = merged(dataset.backtest([last - back for back in backs], horizon))
    named = {BOTTOM if level is None else level_name(level): one for level, one in tallies.items()}
    print(f"{title}, origins {backs} periods back; bottom-up, then reconciled")
    for name, tally in (named | {"all": sum(tallies.values(), Tally())}).items():
        print(f"  {name:20} MASE", *(f"{one:6.3f}" for one in tally.mase), end="  bias ")
        print(*(f"{one:+7.1%}" for one in tally.bias))


def young_series() -> None:
    retail = read("planning/australian_retail", "state,industry")
    for title, every, months in (("all 14 months old", 1, 14), ("a fifth 6 months old", 5, 6)):
        members = list(retail.members)
        for at, one in list(enumerate(members))[::every]:
            kept = one.values[-months - 12 :]
            members[at] = replace(one, start=one.end + 1 - len(kept), values=kept)
        compare(f"retail, {title}", replace(retail, members=members), 12, [12])


def cost(count: int, groups: int, regions: int, horizon: int) -> None:
    """On invented series, against the time that forecasting as many would take."""
    random = np.random.default_rng(0)
    places = zip(
        random.integers(groups, size=count), random.integers(regions, size=count), strict=True
    )
    attributes = [{"a": str(b // 10), "b": str(b), "c": str(c)} for b, c in places]
    points = random.lognormal(2, 2, (count, 1)) * random.uniform(0.5, 1.5, (count, horizon))
    spreads = points.mean(axis=1) * random.uniform(0.1, 2, count)
    members = [total.members for total in totals_of(Hierarchy.parse("a/b,c"), attributes)]
    sums = np.array([points[at].sum(axis=0) for at in members])
    sums *= random.normal(1, 0.05, sums.shape)
    total_spreads = np.array([np.linalg.norm(spreads[at]) for at in members])
    started = time.process_time()
    for values in random.lognormal(3, 0.3, (500, 60)):
        forecast_series(values, horizon, Frequency.MONTHLY)
    forecasting = (time.process_time() - started) * count / 500
    tracemalloc.start()
    started = time.process_time()
    reconcile(points, spreads, members, sums, total_spreads)
    took, peak = time.process_time() - started, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    print(
        f"{count:,} series, {len(members):,} totals, {horizon} periods: {took:.1f} s, "
        f"{took / forecasting:.1%} of forecasting them; {peak / 1e6:.0f} MB"
    )


if __name__ == "__main__":
    for name, hierarchy, horizon, backs in CASES:
        compare(f"{name} {hierarchy}", read(name, hierarchy), horizon, backs)
    young_series()
    cost(100_000, 90, 20, 12)
    cost(100_000, 200, 90, 12)
    cost(100_000, 90, 20, 365)
