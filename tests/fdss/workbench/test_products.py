import numpy as np
import pytest

from fdss.events.foresight import with_inherited
from fdss.forecasts.benchmarks import tally
from forecasting.effects.known import Known
from tests.fdss.totals.stores import add_stores, check_totals, stores_file, tasks_of

JELLY = {"key": "Oslo @ Jelly", "likes": "Oslo @ Jam", "relation": "succeeds"}


def launch(person, cycle, **data):
    usual = {"relation": "like", "scale": 100, "ramp": 1, "period": "2024-02", "note": "Listed"}
    return person.send(f"/cycles/{cycle.pk}/products/", **usual | data)


def test_a_new_product_follows_its_likes_until_its_own_sales_take_over(manager):
    cycle = add_stores(manager, "bottom-up")
    tea = tasks_of(cycle)["Oslo @ Tea"].final
    launch(manager, cycle, key="Oslo @ Chai", likes="oslo @ tea", scale=50, ramp=2, everywhere="on")
    chai = tasks_of(cycle)["Oslo @ Chai"]
    assert chai.final == pytest.approx(tea * [0, 0.25, 0.5, 0.5], rel=0.02)
    assert (chai.label, chai.description) == ("complex", "Oslo · Chai · North · Price: 2.5")
    assert cycle.totals.get(name="Chai").size == 4
    check_totals(cycle)
    for page in ("", "layers/features/", "layers/methods/", "layers/backtest/", "product/"):
        assert manager.get(chai.get_absolute_url() + page).status_code == 200
    assert "at 50% of “Oslo @ Tea”" in manager.get(f"/cycles/{cycle.pk}/products/").text

    rows = stores_file(range(36, 44))
    sold = [line.replace("Tea", "Chai") for line in rows.splitlines() if "Oslo,Tea" in line][1:]
    cycle = manager.add_actuals(cycle, rows + "\n".join(sold))
    tasks = tasks_of(cycle)
    assert tasks["Oslo @ Chai"].final == pytest.approx(tasks["Oslo @ Tea"].final, rel=0.2)
    assert "taken to be late" in tasks["Rome @ Chai"].forecast.explanation
    assert tasks["Rome @ Chai"].final[1] == pytest.approx(
        tasks["Rome @ Tea"].final[1] / 2, rel=0.05
    )


def test_a_replacement_leaves_the_total_and_a_renamed_series_keeps_its_files(manager):
    cycle = add_stores(manager)
    before = tasks_of(cycle)["Oslo @ Jam"]
    manager.take_the_steps(before)
    launch(manager, cycle, key="Oslo @ Jelly", likes="Oslo @ Jam", relation="succeeds")
    old, new = (tasks_of(cycle)[key].final for key in ("Oslo @ Jam", "Oslo @ Jelly"))
    assert (old[1:].tolist(), new[0]) == ([0, 0, 0], 0)
    assert old + new == pytest.approx(before.final, rel=0.02)
    assert "from itself" in launch(manager, cycle, key="Oslo @ Jam", likes="Oslo @ Jelly").text

    page = f"{tasks_of(cycle)['Bari @ Tea'].get_absolute_url()}product/"
    assert "already" in manager.send(page, new_key="bari @ jam").text
    manager.send(page, new_key="Bari tea")
    cycle = manager.add_actuals(cycle, stores_file([36]))
    tasks = tasks_of(cycle)
    assert "Bari @ Tea" not in tasks
    assert (tasks["Bari tea"].history.end, len(tasks)) == (cycle.origin, 9)
    check_totals(cycle)


def test_products_are_no_way_round_the_steps_or_a_manager(forecaster, manager, cycle, task):
    when = cycle.dataset.timeline.name(cycle.origin + 2)
    for data, cause in [
        ({"likes": "Parasol", "relation": "succeeds"}, "step by step"),
        ({"likes": "Kettle", "scale": 300}, "takes a manager"),
        ({"likes": "Kettel"}, "There is no series “Kettel”"),
    ]:
        assert cause in launch(forecaster, cycle, key="New", period=when, **data).text
    assert cycle.histories.count() == 4
    ending = {"end-period": when, "end-note": "Delisted"}
    page, before = f"{task('Kettle').get_absolute_url()}product/", task("Kettle").final
    assert "Only a manager" in forecaster.send(page, **ending).text
    manager.send(page, **ending)
    assert task("Kettle").final == pytest.approx([*before[:2], 0, 0, 0, 0])


def test_slips_are_refused_and_a_launch_that_never_comes_can_be_withdrawn(manager):
    cycle = add_stores(manager, "bottom-up")
    assert (
        "sold since Jan 2021" in launch(manager, cycle, key="Oslo @ Jam", likes="Oslo @ Tea").text
    )
    late = launch(manager, cycle, key="Oslo @ Chai", likes="Oslo @ Tea", period="2023-02")
    assert "Jan 2024 or later" in late.text
    page = f"{tasks_of(cycle)['Bari @ Tea'].get_absolute_url()}product/"
    manager.take_the_steps(tasks_of(cycle)["Bari @ Tea"])
    ending = {"end-period": "2023-02", "end-note": "Delisted"}
    assert "still sold in Dec 2023" in manager.send(page, **ending).text
    manager.send(page, **ending | {"end-period": "2023-12"})
    launch(manager, cycle, key="Rome@Chai", likes="Rome@Tea\nOslo @ Jam", ramp=4, period="2024-01")
    tasks = tasks_of(cycle)
    assert tasks["Rome @ Chai"].description == "Rome · Chai · South · Price: 2.5"
    assert tasks["Rome @ Chai"].forecast.outlook == tasks["Bari @ Tea"].forecast.outlook == {}

    rows = stores_file([36, 37]).splitlines()
    following = manager.add_actuals(cycle, "\n".join(one for one in rows if "Bari,Tea" not in one))
    assert not following.totals.get(level=0).sums.get(in_money=False).unreported.size
    inputs = tasks_of(following)["Rome @ Chai"].inputs
    assert tally(inputs, horizon=4, origins=1, methods=["auto", "naive2"]) == {}
    manager.send(f"{inputs.history.get_absolute_url()}product/", withdraw="")
    following.refresh_from_db()
    assert (following.size, following.forecast_count, len(tasks_of(following))) == (8, 8, 8)
    assert following.totals.get(level=0).size == 8
    assert "Rome @ Chai" in tasks_of(cycle)
    launch(manager, following, key="Rome @ Chai", likes="Rome @ Tea", period="2024-04")
    assert "Rome @ Chai" in tasks_of(following)


def test_a_replacement_that_sells_early_is_not_counted_twice(manager):
    cycle = add_stores(manager, "bottom-up")
    manager.take_the_steps(tasks_of(cycle)["Oslo @ Jam"])
    launch(manager, cycle, **JELLY, period="2024-04")
    rows = [one for one in stores_file([36]).splitlines() if "Oslo,Jam" not in one]
    rows += ["North,Oslo,Jam,4.0,2024-01,40", "North,Oslo,Jelly,4.0,2024-01,10"]
    cycle = manager.add_actuals(cycle, "\n".join(rows))
    old, jelly = (tasks_of(cycle)[key] for key in ("Oslo @ Jam", "Oslo @ Jelly"))
    demand = 50 * (1 + 0.2 * np.sin(np.arange(37, 41) * np.pi / 6))
    assert jelly.final == pytest.approx(demand * [0.2, 0.2, 1, 1], rel=0.15)
    assert old.final[2:].tolist() == [0, 0]
    manager.take_the_steps(jelly)
    manager.send(f"{jelly.get_absolute_url()}product/", withdraw="")
    assert tasks_of(cycle)["Oslo @ Jam"].final.all()
    assert tasks_of(cycle)["Oslo @ Jelly"].inputs.product is None


def test_numbers_adjusted_after_an_end_are_dropped_once_that_is_agreed(admin, manager):
    cycle = add_stores(manager, "bottom-up")
    cycle.dataset.members.add(admin.user)
    for key in ("Oslo @ Jam", "Rome @ Jam"):
        manager.take_the_steps(tasks_of(cycle)[key])
        manager.adjust(tasks_of(cycle)[key], 900, 800, note="A large order")
    assert "have it decided first" in launch(manager, cycle, **JELLY, drops_leftovers="on").text
    admin.decide(cycle)
    asked = launch(manager, cycle, **JELLY).text
    assert "Oslo @ Jam is adjusted in Feb 2024, after its end" in asked
    assert 'type="checkbox" name="drops_leftovers"' in asked
    assert "Oslo @ Jelly" not in tasks_of(cycle)

    launch(manager, cycle, **JELLY, drops_leftovers="on")
    page = f"{tasks_of(cycle)['Rome @ Jam'].get_absolute_url()}product/"
    ending = {"end-period": "2024-01", "end-note": "Delisted"}
    assert "after its end" in manager.send(page, **ending).text
    manager.send(page, **ending | {"end-drops_leftovers": "on"})
    for key in ("Oslo @ Jam", "Rome @ Jam"):
        assert tasks_of(cycle)[key].final.tolist() == [900, 0, 0, 0]
    check_totals(cycle)


def test_a_changeover_raises_no_alarm_and_the_old_history_is_never_left_out(manager):
    cycle = add_stores(manager, "bottom-up")
    manager.take_the_steps(tasks_of(cycle)["Oslo @ Jam"])
    launch(manager, cycle, **JELLY, period="2024-01")
    jelly = tasks_of(cycle)["Oslo @ Jelly"]
    assert "Old product last year" in manager.get(jelly.get_absolute_url()).text

    def month(at, *rows):
        others = [one for one in stores_file([at]).splitlines() if ",Jam" not in one]
        return "\n".join([*others, *rows])

    sold = "North,Oslo,Jam,4.0,2024-01,30", "North,Oslo,Jelly,4.0,2024-01,20"
    cycle = manager.add_actuals(cycle, month(36, *sold, "South,Rome,Jam,4.0,2024-01,20"))
    outside = set(cycle.alerts.filter(kind="outside").values_list("history__series__key"))
    assert {key for (key,) in outside if "Tea" not in key} == {"Rome @ Jam"}

    manager.publish(cycle)
    february = month(37, "North,Oslo,Jelly,4.0,2024-02,55")
    said = manager.preview_actuals(cycle, february).text
    assert "another product: Oslo @ Jam." in said
    assert "Leave the 3 other series" in said
    tasks = tasks_of(manager.add_actuals(cycle, february, drop_vanished="on"))
    assert {key for key in tasks if "Tea" not in key} == {"Oslo @ Jam", "Oslo @ Jelly"}
    demand = 50 * (1 + 0.2 * np.sin(np.arange(38, 42) * np.pi / 6))
    assert tasks["Oslo @ Jelly"].final == pytest.approx(demand, rel=0.1)


@pytest.mark.parametrize(("succeeds", "ahead"), [(True, [2, 5, 3]), (False, [np.nan, 5])])
def test_only_a_replacement_takes_over_the_planned_prices(succeeds, ahead):
    own = Known({"price": np.array([np.nan, np.nan, np.nan, 5])})
    old = Known({"price": np.array([4, 4, 2, np.nan, 3])})
    both = with_inherited(own, old, later=0, periods=2, launch_day=0, succeeds=succeeds)
    assert both.drivers["price"] == pytest.approx([4, 4, *ahead], nan_ok=True)
