"""What is typed in the plan grid is judged row by row, each by its own plan."""

import json

import numpy as np
import pytest

from fdss.planning.grid import saving
from fdss.workbench.models import Adjustment, Reason, TotalChange
from fdss.workbench.totals.changes import undo_total
from tests.fdss.conftest import towards_bound
from tests.fdss.made_once import made_once
from tests.fdss.totals.stores import add_stores, check_totals, tasks_of

NORTH, TEA = "t?by%3ARegion=North", "t?by%3AProduct=Tea"


def typed(task, value, step=0):
    cells = {step: {"value": value, "was": task.final[step]}}
    return {f"s{task.history.pk}": {"seen": task.state.version, "cells": cells}}


def total_of(cycle, key):
    return sum(task.final[0] for task in tasks_of(cycle, key[1:]).values())


def raised(cycle, key, by):
    was = total_of(cycle, key)
    return {key: {"seen": 0, "cells": {0: {"value": was + by, "was": was}}}}


def post(person, cycle, rows, route="save", **data):
    why = {"reason": Reason.objects.first().pk, "note": "Why"}
    url = f"/cycles/{cycle.pk}/grid/{route}/"
    return person.send(url, rows=json.dumps(rows), **why | data).json()


def outcomes(person, cycle, rows, **data):
    answer = post(person, cycle, rows, **data)["rows"]
    return [answer[key] for key in rows]


def results(*asked, **data):
    return [one["result"] for one in outcomes(*asked, **data)]


def test_each_series_has_its_own_verdict(forecaster, colleague, manager, cycle, task):
    kettle, toaster, parasol = map(task, ("Kettle", "Toaster", "Parasol"))
    lower, hard = towards_bound(kettle, -0.6), typed(parasol, towards_bound(parasol, 0.5))
    rows = typed(kettle, lower) | typed(toaster, 5) | hard
    assert post(forecaster, cycle, typed(kettle, lower), "advice")["advice"]
    assert post(forecaster, cycle, hard, "advice")["advice"] == []
    assert results(forecaster, cycle, rows) == ["applied", "waiting", "refused"]
    assert not Adjustment.objects.exists()

    *_, refused = outcomes(forecaster, cycle, rows, save="")
    assert refused["needs_steps"]
    assert "step by step" in refused["text"]
    assert (task("Kettle").final[0], task("Toaster").draft[0]) == (lower, 5)
    page = forecaster.get(f"/cycles/{cycle.pk}/grid/").text
    assert page.count('class="period waiting"') == 1
    assert page.count('class="period adjusted"') == 2  # Kettle's, and the sum above it.

    forecaster.send(f"/cycles/{cycle.pk}/grid/steps/?row={next(iter(hard))}", forces="unknown")
    (unexplained,) = outcomes(forecaster, cycle, hard, save="", note="")
    assert "needs a note" in unexplained["text"]
    (saved,) = outcomes(forecaster, cycle, hard, save="")
    assert saved["result"] == "applied"
    assert saved["advice"]  # The debrief.

    (conflict,) = outcomes(colleague, cycle, typed(kettle, None), save="")
    assert (conflict["result"], conflict["seen"], conflict["now"]) == ("conflict", 1, {"0": lower})
    assert results(colleague, cycle, typed(task("Kettle"), None), save="") == ["applied"]
    assert np.isnan(task("Kettle").numbers).all()

    assert post(forecaster, cycle, hard, reason="")["error"] == "Choose a reason."
    for bad in (
        {},
        [1],
        typed(kettle, float("inf")),
        typed(kettle, 1, -1),
        {"x": hard.popitem()[1]},
    ):
        assert post(forecaster, cycle, bad, save="")["error"]
    manager.decide(cycle)
    manager.publish(cycle)
    assert "published" in post(forecaster, cycle, typed(task("Kettle"), lower), save="")["error"]


@pytest.fixture
@made_once
def stores(forecaster):
    cycle = add_stores(forecaster)
    steps = f"/cycles/{cycle.pk}/grid/steps/"
    for query in ("row=t", *(f"total={key.replace('%', '%25')}" for key in ("t", NORTH, TEA))):
        assert forecaster.get(f"{steps}?{query}").status_code == 200
        forecaster.send(f"{steps}?{query}", forces="unknown")
    return cycle


def test_a_series_and_its_totals_typed_together_all_end_up_as_typed(forecaster, stores):
    oslo, before = (
        tasks_of(stores)["Oslo @ Tea"],
        {key: total_of(stores, key) for key in (NORTH, TEA)},
    )
    totals, higher = raised(stores, NORTH, 25) | raised(stores, TEA, 40), oslo.final[0] + 8

    north, *_ = answer = outcomes(forecaster, stores, totals | typed(oslo, -5), save="")
    assert {one["result"] for one in answer} == {"refused"}
    assert "builds on Oslo @ Tea" in north["text"]

    rows = totals | typed(oslo, higher)
    north, tea, _ = outcomes(forecaster, stores, rows)
    assert north["text"].startswith("+17")
    assert "would be spread over 3 series" in north["text"]
    assert "would be spread over 2 series" in tea["text"]
    assert not Adjustment.objects.exists()

    assert results(forecaster, stores, rows, save="") == ["applied"] * 3
    assert tasks_of(stores)["Oslo @ Tea"].final[0] == higher
    assert total_of(stores, NORTH) == pytest.approx(before[NORTH] + 25)
    assert total_of(stores, TEA) == pytest.approx(before[TEA] + 40)
    check_totals(stores)
    assert results(forecaster, stores, totals, save="") == ["conflict"] * 2


def test_a_total_says_that_it_waits_or_takes_a_job_and_leaves_locked_series(
    forecaster, stores, monkeypatch
):
    before, url = tasks_of(stores), f"/cycles/{stores.pk}/grid/ticked/?rows=series"
    page = forecaster.send(url, row=NORTH, action="lock")
    assert "4 series are locked." in page.text
    assert page.context["sheet"].sums.row.locked == 4
    assert "locked" in outcomes(forecaster, stores, raised(stores, NORTH, 25))[0]["text"]
    assert results(forecaster, stores, raised(stores, "t", 2_000)) == ["waiting"]

    monkeypatch.setattr(saving, "MOST_SPREAD", 1)
    rows, expected = raised(stores, "t", 35), total_of(stores, "t") + 35
    assert results(forecaster, stores, rows) == ["job"]
    (outcome,) = outcomes(forecaster, stores, rows, save="")
    assert outcome["job_url"] == TotalChange.objects.get().job.get_absolute_url()
    assert total_of(stores, "t") == pytest.approx(expected)
    assert (tasks_of(stores)["Oslo @ Tea"].final == before["Oslo @ Tea"].final).all()

    rome = f"s{before['Rome @ Jam'].history.pk}"
    assert "5 series are accepted." in forecaster.send(url, row=[TEA, rome], action="accept").text
    statuses = {key: task.state.status for key, task in tasks_of(stores).items()}
    assert [statuses[key] for key in ("Oslo @ Tea", "Rome @ Jam", "Oslo @ Jam")] == [
        *("accepted", "adjusted", "to-do")
    ]

    other = add_stores(forecaster)
    assert results(forecaster, other, typed(before["Rome @ Jam"], 1), save="") == ["refused"]
    assert forecaster.post(f"/cycles/{other.pk}/grid/ticked/", {"row": rome}).status_code == 400


def test_delete_in_a_total_takes_each_free_series_back_to_the_system(forecaster, manager, stores):
    def save(cycle, rows):
        assert results(forecaster, cycle, rows, save="") == ["applied"]

    save(stores, raised(stores, NORTH, 25))
    save(stores, typed(oslo := tasks_of(stores)["Oslo @ Tea"], oslo.final[0] + 5))
    save(stores, typed(jam := tasks_of(stores)["Oslo @ Jam"], jam.final[1] + 3, step=1))
    bergen = tasks_of(stores)["Bergen @ Tea"]
    url = f"/cycles/{stores.pk}/grid/ticked/"
    forecaster.send(url, row=f"s{bergen.history.pk}", action="lock")
    cleared = {NORTH: {"seen": 0, "cells": {0: {"value": None, "was": total_of(stores, NORTH)}}}}
    assert "3 series would be set back" in outcomes(forecaster, stores, cleared)[0]["text"]
    save(stores, cleared)
    assert "Your change" not in str(TotalChange.objects.latest("pk").advice)

    now = tasks_of(stores, NORTH[1:])
    assert [key for key, task in now.items() if np.isfinite(task.numbers[0])] == ["Bergen @ Tea"]
    assert now["Bergen @ Tea"].final[0] == bergen.final[0]
    assert now["Oslo @ Jam"].final[1] == jam.final[1] + 3
    check_totals(stores)

    save(stores, typed(now["Oslo @ Tea"], oslo.final[2] + 8, step=2))
    undo_total(TotalChange.objects.latest("pk"), by=manager.user)
    assert tasks_of(stores)["Oslo @ Tea"].final - oslo.final == pytest.approx([5, 0, 8, 0])
    check_totals(stores)
