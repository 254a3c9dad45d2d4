"""Adjustments to periods still ahead, in the cycles that follow."""

import numpy as np
import pytest

from tests.fdss.conftest import month
from tests.fdss.made_once import made_once


def sold(number, kettle=1_650):
    return month(f"2025-0{number}", Kettle=kettle, Toaster=790, Parasol=40, Spare_lid=0)


def listed(person, cycle, status):
    tasks = person.get(f"{cycle.get_absolute_url()}?status={status}").context["tasks"]
    return [one.series.key for one in tasks]


@pytest.fixture
@made_once
def planned(forecaster, manager, cycle, task):
    """January and April are adjusted, far enough to have needed approval."""
    forecaster.change(task("Kettle"), 0, 900, "Supply")
    forecaster.change(task("Kettle"), 3, 2_500, "Promotion", "Easter")
    manager.decide(cycle)


def test_they_are_carried_with_their_reason_author_and_approval(manager, cycle, task, planned):
    as_expected = task("Kettle").forecast.point.round()
    second = manager.add_actuals(cycle, sold(1, as_expected[0]))
    third = manager.add_actuals(second, sold(2, as_expected[1]))
    march, april, *_ = manager.exported(third, "Kettle")
    about = "final_forecast", "reason", "note", "adjusted_by", "carried_from"
    assert [april[name] for name in about] == ["2500.0", "Promotion", "Easter", "forecaster", "1"]
    assert (march["final_forecast"], march["reason"]) == (march["system_forecast"], "")
    (part,) = manager.get(task("Kettle", third).get_absolute_url()).context["in_force"]
    assert (part.approved_by, part.carried_from) == (manager.user, 1)
    assert (listed(manager, third, "carried"), listed(manager, third, "moved")) == (["Kettle"], [])
    assert "Cycle 3 is published" in manager.publish(third).text


def test_one_is_listed_for_review_where_the_system_has_moved_a_lot(manager, cycle, task, planned):
    halved = sold(1, 800) + "Kettle,2024-12,800\nKettle,2024-11,800\n"
    second = manager.add_actuals(cycle, halved)
    assert listed(manager, second, "moved") == ["Kettle"]
    assert "has not been reviewed" in manager.get(f"/datasets/{cycle.dataset_id}/cycles/").text
    manager.send(f"{task('Kettle', second).get_absolute_url()}accept/")
    assert listed(manager, second, "moved") == []
    assert (task("Kettle", second).final[2], task("Kettle", second).state.status) == (
        2500,
        "adjusted",
    )


def test_without_carrying_they_are_offered_until_their_period_passes(manager, cycle, task, planned):
    manager.change_settings(cycle.dataset, carries_adjustments=False)
    assert (
        "1 series will be left behind" in manager.get(f"/datasets/{cycle.dataset_id}/cycles/").text
    )
    second = manager.add_actuals(cycle, sold(1))
    assert np.isnan(task("Kettle", second).numbers).all()
    manager.change(
        task("Kettle", second), 0, round(task("Kettle", second).forecast.lo_80[0] + 1), "Rain"
    )
    assert listed(manager, second, "offered") == ["Kettle"]

    third = manager.add_actuals(second, sold(2))
    manager.send(f"{task('Kettle', third).get_absolute_url()}carry/")
    (asked,) = manager.get(task("Kettle", third).get_absolute_url()).context["requested"]
    assert (asked.periods, asked.own, asked.note, asked.approved_by) == (
        "Apr 2025",
        2500,
        "Easter",
        None,
    )
    assert listed(manager, third, "offered") == []
    manager.send(f"{task('Kettle', third).get_absolute_url()}undo/", seen=1)
    assert listed(manager, third, "offered") == ["Kettle"]
    assert listed(manager, manager.add_actuals(third, sold(4)), "offered") == []


def test_what_a_shorter_horizon_cannot_carry_is_offered_once_it_is_in_reach(
    manager, cycle, task, planned
):
    manager.change_settings(cycle.dataset, horizon=2)
    second = manager.add_actuals(cycle, sold(1))
    assert listed(manager, second, "offered") == []
    third = manager.add_actuals(second, sold(2))
    assert listed(manager, third, "offered") == ["Kettle"]
    manager.send(f"{task('Kettle', third).get_absolute_url()}carry/", decline="")
    assert listed(manager, third, "offered") == []
