import numpy as np
import pytest

from fdss.totals.classes import classes_of
from fdss.totals.models import Ledger
from tests.fdss.totals.stores import STORES, add_stores, check_totals, stores_file, tasks_of


def test_totals_stay_the_sums_of_their_series_through_two_cycles(manager):
    cycle = add_stores(manager)
    names = [total.name for total in cycle.totals.order_by("pk")]
    assert names[:5] == ["Total", "North", "South", "Jam", "Tea"]
    assert len(names) == 1 + 2 + 2 + 4 + 4
    check_totals(cycle)

    def task(key):
        return tasks_of(cycle)[key]

    for key in ("Oslo @ Tea", "Rome @ Jam"):
        manager.take_the_steps(task(key), forces="decay")
        manager.adjust(task(key), "", task(key).final[1] * 0.95, note="Why")
        assert task(key).state.standing
    check_totals(cycle)
    rome = task("Rome @ Jam")
    manager.send(f"{rome.get_absolute_url()}undo/", seen=rome.state.version)
    check_totals(cycle)

    plan = sum(one.final for one in tasks_of(cycle).values())
    cycle = manager.add_actuals(cycle, stores_file([36]))
    assert np.isfinite(task("Oslo @ Tea").numbers[0])
    check_totals(cycle)
    top = cycle.totals.get(level=0).sums.get()
    assert top.last_plan == pytest.approx(plan)
    moved = sum(cycle.entries.values_list("movement", flat=True))
    assert moved == pytest.approx((top.final[:3] - plan[1:]).sum())

    preview = manager.preview_actuals(cycle, stores_file(range(37), STORES | {"Nice": "West"}))
    manager.send(preview.wsgi_request.get_full_path())
    cycle.refresh_from_db()
    assert cycle.totals.get(name="West").size == 2
    check_totals(cycle)
    manager.send(f"/cycles/{cycle.pk}/take-back/", edition=cycle.edition)
    cycle.refresh_from_db()
    assert not cycle.totals.filter(name="West").exists()
    check_totals(cycle)


def test_series_are_pulled_toward_their_totals_and_keep_the_factor_when_restated(manager):
    apart, cycle = add_stores(manager, "bottom-up"), add_stores(manager)
    own, tasks = tasks_of(apart), tasks_of(cycle)
    for key, task in tasks.items():
        assert task.forecast.point - task.forecast.pull == pytest.approx(own[key].forecast.point)
    top = cycle.totals.get(level=0)
    gaps = [np.abs(top.own[:4] - one).sum() for one in (top.sums.get().system, top.bottom_up)]
    assert gaps[0] < gaps[1]
    assert [one.is_reconciled for one in Ledger.objects.order_by("pk")] == [False, True]

    for one in (own, tasks):
        manager.send(f"{one['Bari @ Tea'].get_absolute_url()}state/", relevant_from="2023-06")
    before, after = (
        pulled["Bari @ Tea"].forecast.point / alone["Bari @ Tea"].forecast.point
        for pulled, alone in ((tasks, own), (tasks_of(cycle), tasks_of(apart)))
    )
    assert tasks_of(cycle)["Bari @ Tea"].forecast.total != tasks["Bari @ Tea"].forecast.total
    assert after == pytest.approx(before)


def test_abc_goes_by_the_share_of_value_and_xyz_by_the_usual_error():
    values, errors = np.array([6.0, 70, 0, 20, 4]), np.array([0.1, 0.3, 1, 0.7, 0.25])
    assert classes_of(values, errors) == ["BX", "AY", "CZ", "AZ", "CY"]
