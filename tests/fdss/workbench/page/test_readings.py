"""How a history was read is shown, and can be overruled. Young series borrow within a dataset."""

import pytest

from fdss.complexity.models import LentSeason
from fdss.workbench.task import task_of
from tests.fdss.made_once import made_once

STEADY = [100, 104, 98, 101, 97, 103] * 6
WINTER = [200 if month % 12 == 0 else 100 for month in range(36)]
SERIES = {
    ("Kettle", "Kitchen"): [*STEADY[:-2], 0, 0],
    ("Whisk", "Kitchen"): [*STEADY[:20], 900, *STEADY[21:]],
    ("Grater", "Kitchen"): [*STEADY[:27], *[0] * 9],
    ("Parka", "Coats"): WINTER,
    ("Duffle", "Coats"): WINTER,
    ("Anorak", "Coats"): [50] * 5,
}


@pytest.fixture
@made_once
def cycle(forecaster, manager):
    rows = [
        f"{key},{kind},{2022 + n // 12}-{n % 12 + 1:02}-01,{value}\n"
        for (key, kind), values in SERIES.items()
        for n, value in enumerate(values, start=36 - len(values))
    ]
    text = "Product,Kind,Month,Units\n" + "".join(rows)
    cycle = forecaster.add_dataset(text.encode(), query="?series_columns=Product")
    cycle.dataset.members.add(manager.user)
    return cycle


@pytest.mark.parametrize(
    ("key", "sentence", "mark", "name"),
    [
        ("Kettle", "left out: Nov 2024 to Dec 2024.", "Stock-out or dip", "stockouts"),
        ("Whisk", "toned down: Sep 2023.", "One-off", "one_offs"),
        ("Grater", "forecast at zero: Apr 2024 to Dec 2024.", "Ending", "ended"),
    ],
)
def test_a_reading_is_marked_said_and_overruled(forecaster, task, key, sentence, mark, name):
    forecaster.take_the_steps(task(key))
    url, before = task(key).get_absolute_url(), task(key).forecast.total
    page = forecaster.get(url)
    assert sentence in page.text
    assert f'name="{name}" value="false"' in page.text
    assert mark in [trace.name for trace in page.context["series_chart"].traces]

    page = forecaster.send(f"{url}state/", **{name: "false"})
    assert sentence not in page.text
    assert task(key).forecast.total != pytest.approx(before, rel=0.02)
    forecaster.send(f"{url}state/", **{name: ""})
    assert task(key).forecast.total == before


def test_a_young_series_says_whose_season_it_has_and_the_dataset_can_switch_that_off(
    forecaster, cycle, task
):
    assert "2 series whose Kind is “Coats”" in task("Anorak").forecast.explanation
    assert task("Anorak").forecast.point[:2] == pytest.approx([100, 50], rel=0.05)
    forecaster.change_settings(cycle.dataset, borrows="")
    assert task("Anorak").forecast.point[:2] == pytest.approx([50, 50])
    assert not LentSeason.objects.exists()


def test_one_series_is_forecast_again_from_the_seasons_stored_with_its_cycle(forecaster, task):
    forecaster.send(f"{task('Anorak').get_absolute_url()}state/", cycles="false")
    anorak = task_of(task("Anorak").history)
    assert anorak.forecast.revision == 1
    assert anorak.forecast.point[0] == pytest.approx(100, rel=0.05)


def test_a_dataset_can_ask_for_medians(forecaster, manager):
    sales = [0, 0, 4, 0, 0, 0, 5, 0, 3, 0, 0, 0]
    rows = (f"2024-{month:02}-01,{value}\n" for month, value in enumerate(sales, start=1))
    cycle = forecaster.add_dataset(("Month,Units\n" + "".join(rows)).encode())
    assert cycle.forecasts.get().total > 3
    forecaster.change_settings(cycle.dataset, estimate="median")
    assert cycle.forecasts.get().total == 0


def test_overruling_waits_for_a_complex_series_steps(forecaster, task):
    url, before = f"{task('Kettle').get_absolute_url()}state/", task("Kettle").forecast.total
    forecaster.send(url, unstable_recent_trend="true", suspicious_pattern="true")
    assert task("Kettle").plan.next_step
    assert "Take the steps" in forecaster.send(url, stockouts="false").text
    assert task("Kettle").forecast.total == before


def test_only_a_manager_ends_a_series_that_still_sells(forecaster, manager, task):
    url = f"{task('Parka').get_absolute_url()}state/"
    forecaster.take_the_steps(task("Parka"))
    assert "Only a manager" in forecaster.send(url, ended="true").text
    assert task("Parka").forecast.total > 0
    manager.send(url, ended="true")
    assert task("Parka").forecast.total == 0
