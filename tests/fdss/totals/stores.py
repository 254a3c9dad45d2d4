"""A small chain of stores, and a check that its stored totals are the sums of their series."""

import numpy as np
import pytest
from django.http import QueryDict

from fdss.forecasts.runs import confirm_upload
from fdss.jobs import threads
from fdss.series.models import Cycle, Dataset
from fdss.tables.options import ReadOptions
from fdss.workbench.task import tasks_in
from fdss.workbench.worklist.selection import Selection

STORES = {"Oslo": "North", "Bergen": "North", "Rome": "South", "Bari": "South"}
PRODUCTS = {"Tea": (200, 2.5), "Jam": (50, 4.0)}  # The level, and the price.


def stores_file(months=range(36), stores=STORES):
    """Months from January 2021. Each is the same in whatever file it comes."""
    lines = ["Region,Store,Product,Price,Month,Units"]
    for place, (store, region) in enumerate(stores.items()):
        for product, (level, price) in PRODUCTS.items():
            noise = np.random.default_rng([place, level]).normal(size=60)
            for at in months:
                season = 1 + 0.2 * np.sin(at * np.pi / 6)
                units = round(level * (1 + place) * season * (1 + 0.06 * noise[at]))
                lines.append(
                    f"{region},{store},{product},{price},{2021 + at // 12}-{at % 12 + 1:02},{units}"
                )
    return "\n".join(lines) + "\n"


def add_stores(person, adding="reconciled", text=None):
    """Keys are like `Oslo @ Tea`."""
    upload = person.upload((text or stores_file()).encode()).context["upload"]
    settings = {"adding": adding, "hierarchy": "region/store,product"}
    confirm_upload(upload, ReadOptions(value_column="Units"), name="Stores", horizon=4, **settings)
    threads.wait_until_idle()
    return Cycle.objects.get(dataset=Dataset.objects.latest("pk"))


def tasks_of(cycle, query=""):
    selection = Selection.from_query(QueryDict(query.removeprefix("?")))
    return {task.series.key: task for task in tasks_in(cycle, selection.of(cycle))}


def check_totals(cycle):
    totals = list(cycle.totals.all())
    assert totals
    for total in totals:
        tasks, sums = tasks_of(cycle, total.query).values(), total.sums.get(in_money=False)
        assert total.size == len(tasks)
        assert sums.system == pytest.approx(sum(task.forecast.point for task in tasks))
        assert sums.final == pytest.approx(sum(task.final for task in tasks))
        assert sums.actuals[-1] == sum(task.history.values[-1] for task in tasks)
