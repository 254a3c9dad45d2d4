from dataclasses import replace
from math import nan

import numpy as np

from fdss.events.drivers import drivers_in
from fdss.series.models import Planned
from fdss.series.samples import SAMPLES
from fdss.tables.reading import SeriesData

HEADER = "sku,month,units,price\n"
FIRST = HEADER + (
    "A,2024-01,10,2\nA,2024-02,12,3\nA,2024-03,11,4\nA,2024-04,,5\nA,2024-05,,6\nA,2024-06,,7\n"
    "B,2024-02,20,9\nB,2024-03,21,8\n"
)


def prices(cycle, key="A"):
    cycle.refresh_from_db()
    history = cycle.histories.get(series__key=key)
    return drivers_in(cycle, [history])[history.series_id].get("price")


def add(person, cycle, text, query=""):
    """To the cycle as it is, open or published."""
    person.send(person.preview_actuals(cycle, text).wsgi_request.path + query)
    return cycle.dataset.cycles.latest("number")


def take_back(person, cycle):
    cycle.refresh_from_db()
    person.send(f"/cycles/{cycle.pk}/take-back/", edition=cycle.edition)


def test_drivers_and_plans_follow_later_files_and_go_back_with_them(manager):
    first = manager.add_dataset(FIRST.encode(), horizon=3, query="?drivers=price")
    np.testing.assert_equal(prices(first), [2, 3, 4, 5, 6, 7])
    series, april = first.dataset.series.get(key="A"), first.origin + 1
    mine = {"series": series, "cycle": first, "driver": "price", "by": manager.user}
    Planned.objects.create(**mine, periods=[april, april + 1, april + 2], values=[50, 60, 70])
    np.testing.assert_equal(prices(first), [2, 3, 4, 50, 60, 70])

    # May is only repeated, June is news, and B has nothing but a plan.
    add(manager, first, HEADER + "A,2024-03,11,4\nA,2024-05,,6\nA,2024-06,,7.5\nB,2024-05,,1\n")
    np.testing.assert_equal(prices(first), [2, 3, 4, 50, 60, 7.5])
    np.testing.assert_equal(prices(first, "B"), [9, 8, nan, 1])
    take_back(manager, first)
    np.testing.assert_equal(prices(first), [2, 3, 4, 50, 60, 70])
    np.testing.assert_equal(prices(first, "B"), [9, 8])

    add(manager, first, HEADER + "A,2024-03,11,4\n", "?drivers=none")
    assert prices(first) is None
    take_back(manager, first)

    # April's actual price is what had been uploaded as its plan, and still beats the person's.
    second = manager.add_actuals(first, HEADER + "A,2024-04,13,5\nB,2024-04,22,7\n")
    np.testing.assert_equal(prices(second), [2, 3, 4, 5, 60, 70])
    np.testing.assert_equal(prices(second, "B"), [9, 8, 7])
    third = manager.add_actuals(second, "sku,month,units\nA,2024-05,9\nB,2024-05,20\n")
    np.testing.assert_equal(prices(third), [2, 3, 4, 5, 60, 70])
    np.testing.assert_equal(prices(third, "B"), [9, 8, 7, nan])
    np.testing.assert_equal(prices(first), [2, 3, 4, 50, 60, 70])


def test_a_dataset_without_drivers_costs_no_query(cycle, django_assert_num_queries):
    histories = list(cycle.histories.all())
    with django_assert_num_queries(0):
        assert not any(drivers_in(cycle, histories).values())


def test_a_sample_shows_its_drivers_as_far_ahead_as_it_is_forecast():
    def whole(origin):
        return [SeriesData("A", {}, origin - 9, np.ones(30), {"price": np.arange(30.0)})]

    sample = replace(SAMPLES["warranty-claims"], whole_series=whole, horizon=6)
    assert sample.histories(revealed=1)[0].drivers["price"].tolist() == list(range(17))
