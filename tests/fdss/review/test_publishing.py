from unittest.mock import patch

import pytest

from fdss.forecasts.models import SystemForecast
from fdss.forecasts.routines import history_ids
from fdss.forecasts.runs import rerun
from fdss.jobs.services import cancel_job
from tests.fdss.conftest import month


def stalled_run(cycle, person):
    with patch("fdss.jobs.services.advance"):
        return rerun(cycle, history_ids(cycle), title="Again", by=person.user)


def test_a_cancelled_second_run_does_not_hide_the_first_or_its_missing_forecasts(manager, cycle):
    first = stalled_run(cycle, manager)
    cancel_job(stalled_run(cycle, manager))
    assert "still being made" in manager.send(f"/cycles/{cycle.pk}/publish/", go_on="on").text
    cancel_job(first)
    assert "4 of the 4 series have no forecast" in manager.publish(cycle).text
    manager.send(f"/cycles/{cycle.pk}/complete/")
    assert "Cycle 1 is published" in manager.publish(cycle).text


def test_a_manager_can_go_on_without_a_series_forecast(manager, cycle):
    SystemForecast.objects.filter(history__series__key="Parasol").delete()
    assert "1 of the 4 series has no forecast" in manager.publish(cycle).text
    assert "is published" in manager.send(f"/cycles/{cycle.pk}/publish/", go_on="on").text


def test_the_volumes_are_the_system_the_final_and_the_last_cycles(manager):
    flat = "Product,2024-10,2024-11,2024-12\na,100,100,100\nb,50,50,50\n"
    first = manager.add_dataset(flat.encode(), horizon=3)
    task = manager.get(first.histories.first().get_absolute_url()).context["task"]
    manager.take_the_steps(task)
    manager.change(task, 1, 120, "Promotion")
    second = manager.add_actuals(first, month("2025-01", a=100, b=80))
    totals = manager.get(f"/datasets/{second.dataset_id}/cycles/").context["totals"]
    system = sum(one.point for one in second.forecasts.all())
    assert list(totals.final - system) == pytest.approx([20, 0, 0])
    assert list(totals.system) == pytest.approx(list(system))
    assert list(totals.last_cycle) == pytest.approx([170, 150, float("nan")], nan_ok=True)
