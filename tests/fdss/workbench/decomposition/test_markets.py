import pytest

from fdss.workbench.decomposition import markets
from fdss.workbench.decomposition.markets import Market, total_of
from fdss.workbench.decomposition.splits import decomposition_of, worked_out
from fdss.workbench.models import Decomposition
from fdss.workbench.task import task_of
from tests.fdss.made_once import made_once
from tests.fdss.workbench.decomposition.test_decompositions import FORCES

CARS = b"""series,Fuel,2010,2011,2012,2013,2014,2015,2016,2017,2018,2019
Ours,Petrol,10,10,10,10,10,10,10,10,10,10
Gappy,Petrol,20,22,,26,28,30,32,34,36,38
Late,Petrol,5,5,5,5,5,5,5,5,5,
Ended,Diesel,7,7,7,,,,,,,
New,Diesel,,,,,,,,100,100,100
Alone,Electric,1,1,1,1,1,1,1,1,1,1
"""
PETROL = [35, 37, 39, 41, 43, 45, 47, 49, 51, 53]


@pytest.fixture
@made_once
def cycle(manager):
    return manager.add_dataset(CARS, horizon=2)


def split(person, task, source):
    return person.send(f"{task.get_absolute_url()}decompose/", source=source, **FORCES)


def volume_of(task):
    return task.inputs.values / worked_out(task, decomposition_of(task)).rate


def test_a_total_estimates_gaps_and_late_values_but_not_ended_or_unborn_series(cycle, monkeypatch):
    monkeypatch.setattr(markets, "SERIES_AT_ONCE", 4)
    total = total_of(Market().members(cycle), cycle.origin - 9, 10)
    assert list(total) == [43, 45, 47, 42, 44, 46, 48, 150, 152, 154]


def test_a_groups_total_follows_corrections_and_later_cycles(manager, cycle, task):
    page = split(manager, task("Ours"), "total:Fuel")
    assert "they push the total for Fuel “Petrol” up, and the share of “Ours” down" in page.text
    assert volume_of(task("Ours")) == pytest.approx(PETROL)

    manager.take_the_steps(task("Late"), "growth")
    url = f"{task('Late').get_absolute_url()}correct/"
    manager.send(url, period="2010", kind="own", value=6, reason="A typo")
    second = manager.add_actuals(
        cycle, "series,2019,2020\nOurs,10,10\nGappy,38,40\nLate,9,9\nNew,100,100\nAlone,1,1\n"
    )
    assert volume_of(task("Ours", second)) == pytest.approx([36, *PETROL[1:-1], 57, 59])
    assert volume_of(task_of(task("Ours").history))[-1] == pytest.approx(53)


def test_a_total_of_one_series_is_not_a_choice(manager, task):
    page = split(manager, task("Alone"), "total:Fuel")
    assert list(dict(page.context["form"].fields["source"].choices)) == ["total:", "series", "file"]
    assert not Decomposition.objects.exists()


def test_a_series_that_is_left_alone_in_its_group_says_so(manager, cycle, task):
    split(manager, task("Ours"), "total:Fuel")
    second = manager.add_actuals(
        cycle,
        "series,Fuel,2020\nOurs,Steam,10\nGappy,Petrol,40\nNew,Diesel,100\nAlone,Electric,1\n",
    )
    page = manager.get(f"{task('Ours', second).get_absolute_url()}decompose/")
    assert "the only one in the total for Fuel “Steam”" in page.text
