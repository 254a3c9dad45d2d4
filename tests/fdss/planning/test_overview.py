import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fdss.forecasts import runs
from fdss.jobs import threads
from fdss.planning.overview import breakdown
from fdss.series.models import Cycle, Dataset
from fdss.tables.options import ReadOptions
from fdss.totals.ledger import forget_sums
from tests.fdss.totals.stores import tasks_of

# Each sells the same every quarter, so that its forecast is that too. Jam has no price.
SHOPS = {
    "North,Oslo,Tea,2": 100,
    "North,Oslo,Jam,": 10,
    "North,Bergen,Tea,2": 50,
    "north,Rome,Tea,3": 200,
    "north,Rome,Jam,": 20,
}
QUARTERS = [f"{2022 + at // 4}-{at % 4 * 3 + 1:02}-01" for at in range(10)]


def shops_file(quarters, shops=SHOPS):
    rows = (f"{shop},{quarter},{units}\n" for shop, units in shops.items() for quarter in quarters)
    return "Region,Store,Product,Price,Quarter,Units\n" + "".join(rows)


def add_shops(person, shops=SHOPS, hierarchy="Region/Store,Product"):
    upload = person.upload(shops_file(QUARTERS[:9], shops).encode()).context["upload"]
    options, settings = (
        ReadOptions(value_column="Units", letter_case="keep"),
        {"hierarchy": hierarchy},
    )
    runs.confirm_upload(upload, options, name="Shops", horizon=4, adding="bottom-up", **settings)
    threads.wait_until_idle()
    return Cycle.objects.latest("pk")


def overview(person, cycle, query="", **options):
    return person.get(f"/cycles/{cycle.pk}/overview/{query}", follow=True, **options)


def words(page):
    return " ".join(re.sub(r"<[^>]*>", " ", page.text).split())


def lines(page):
    return {line.name: [round(one.value) for one in own] for line, own in page.context["lines"]}


def moves(page):
    found = page.context["movers"]
    return [{line.name: round(move) for line, move in one.lines} for one in found]


def test_a_manager_follows_a_move_from_the_top_down_to_its_series(manager, forecaster, monkeypatch):
    first = add_shops(manager)
    assert "give unit prices in Settings" in words(overview(manager, first))
    Dataset.objects.update(price_attribute="Price", currency="EUR")
    cycle = manager.add_actuals(first, shops_file(QUARTERS[9:]))
    cycle.dataset.members.add(forecaster.user)
    for key, number in {"Oslo @ Tea": 130, "Rome @ Tea": 190, "Rome @ Jam": 90}.items():
        forecaster.take_the_steps(tasks_of(cycle)[key])
        forecaster.adjust(tasks_of(cycle)[key], number, note="Why")
    waiting = [tasks_of(cycle)[key].state.waiting_id for key in ("Oslo @ Tea", "Rome @ Tea")]
    manager.send(f"/cycles/{cycle.pk}/approvals/", request=waiting, decision="approve")

    top = manager.get("/", follow=True)
    for text in (
        "Year to date 760 The same as a year before",
        "2024 outlook 1,540 +1.3% on a year before 2 quarters actual, 2 forecast",
        "Since last cycle +20 +1.8% on last plan 2024 Q3 to 2025 Q1",
        "2024 Q2 came in at 380, against a plan of 380",
        "3 of 5 series reviewed",
        "Requests for series 1",
    ):
        assert text in words(top)
    assert f'href="/cycles/{cycle.pk}/?class=AX"' in top.text
    assert lines(top) == {"north": [440, 870, 870, -10], "North": [320, 670, 670, 30]}
    assert moves(top) == [{"North": 30, "north": -10}, {"Oslo @ Tea": 30, "Rome @ Tea": -10}]

    north = overview(manager, cycle, "?by:Region=North&in=money&span=year")
    assert lines(north) == {"Oslo": [400, 860, 860, 60], "Bergen": [200, 400, 400, 0]}
    assert "2 of the dataset’s 5 series have no price" in words(north)
    assert [row.final for row in north.context["rows"][-2:]] == pytest.approx([1260, 600])
    assert "by%3AStore=Oslo&amp;span=year&amp;in=money" in north.text

    oslo = overview(manager, cycle, "?by:Store=Oslo&by:Region=North")
    assert [name for name, _ in oslo.context["place"].trail] == ["All series", "North", "Oslo"]
    assert lines(oslo) == {"Oslo @ Tea": [200, 430, 430, 30], "Oslo @ Jam": [20, 40, 40, 0]}
    assert f"{tasks_of(cycle)['Oslo @ Tea'].get_absolute_url()}?by" in oslo.text

    monkeypatch.setattr(breakdown, "SEARCHED", 1)  # Oslo is not the largest, but moved most.
    tea = overview(manager, cycle, "?by:Product=Tea&split=&span=nonsense&page=99")
    assert moves(tea) == [{"Oslo @ Tea": 30, "Rome @ Tea": -10}]
    assert "no total for Region: West" in words(overview(manager, cycle, "?by:Region=West"))
    published = words(overview(manager, first))
    assert "Published on" in published
    assert "Change the total" not in published


def test_each_kind_of_dataset_meets_only_what_applies_to_it(manager, monkeypatch):
    single = manager.add_dataset(b"year,value\n2020,5\n2021,5\n2022,5\n2023,5\n")
    page = words(overview(manager, single))
    assert "2023 actual 5 The same as a year before" in page
    assert not re.search("By series|Where attention pays|choose levels|Change the total", page)

    cycle = add_shops(manager, hierarchy="")
    forget_sums(cycle)  # As 0.1.0 left its cycles.
    assert "have not been added up" in words(overview(manager, cycle, headers={"HX-Request": "1"}))
    page = words(overview(manager, cycle))
    assert "Year to date 380" in page
    assert "choose levels in Settings" in page

    forget_sums(cycle)
    monkeypatch.setattr(runs, "ADDED_UP_AT_ONCE", 0)
    overview(manager, cycle)
    threads.wait_until_idle()
    assert "Year to date 380" in words(overview(manager, cycle, headers={"HX-Request": "1"}))

    Dataset.objects.update(adding="apart")
    page = words(overview(manager, cycle))
    assert "These series have no total" in page
    assert "380" not in page
    assert manager.get(cycle.dataset.get_absolute_url()).url.endswith("/exceptions/")


def test_more_series_and_totals_take_no_more_queries(manager):
    def queries(count):
        shops = {f"R{k % 2},S{k},{product},1": 9 for k in range(count) for product in "ab"}
        grown = dict.fromkeys(shops, 30)
        cycle = manager.add_actuals(add_shops(manager, shops), shops_file(QUARTERS[9:], grown))
        for query in ("", "?by:Region=R0", "?split="):
            with CaptureQueriesContext(connection) as made:
                assert overview(manager, cycle, query).context["movers"]
            yield len(made)

    assert list(queries(4)) == list(queries(14))


def test_a_total_says_what_its_silent_series_usually_add(manager):
    others = {shop: units for shop, units in SHOPS.items() if "Bergen" not in shop}
    first = add_shops(manager)
    Dataset.objects.update(price_attribute="Price")
    cycle = manager.add_actuals(first, shops_file(QUARTERS[9:], others))
    page = words(overview(manager, cycle))
    assert "2024 Q2 lacks about 50 from series with no number 330" in page
    assert "Some series have no number in 2024 Q2, so" in page
    assert "(−13.2%). Series with no number would usually add about 50" in page
    assert "lacks about 100" in words(overview(manager, cycle, "?in=money&span=year"))
    assert "no number" not in words(overview(manager, cycle, "?by:Region=north"))


def test_a_column_of_whole_counts_has_no_decimals(manager):
    cycle = manager.add_dataset(b"series,2024-01,2024-02,2024-03\na,1,4,2\nb,0,2,1\n", horizon=2)
    text = overview(manager, cycle).text
    assert '<td class="number">7</td>' in text
    assert re.search(r'<td class="number">\d\.\d\d</td>', text)
