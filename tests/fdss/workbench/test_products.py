import pytest

from tests.fdss.totals.stores import add_stores, check_totals, stores_file, tasks_of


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
