import pytest

from fdss.series.models import Dataset
from fdss.workbench.task import task_of
from tests.processes import SHOP_SALES


def test_a_forecaster_shares_renames_and_deletes_her_own_dataset(forecaster, manager):
    dataset = forecaster.add_dataset(SHOP_SALES.read_bytes()).dataset
    assert "No manager is a member" in forecaster.get(f"/datasets/{dataset.pk}/settings/").text
    members = [forecaster.user.pk, manager.user.pk]
    forecaster.change_settings(dataset, name="Ours", members=members, immaterial_percent=5)
    dataset = manager.user.datasets.get()
    assert (dataset.name, dataset.immaterial_percent) == (
        "Ours",
        0.1,
    )  # That is a manager's to set.
    forecaster.send(f"/datasets/{dataset.pk}/delete/")
    assert not Dataset.objects.exists()


def test_once_a_cycle_is_published_only_a_manager_deletes(forecaster, manager, cycle):
    manager.publish(cycle)
    assert forecaster.send(f"/datasets/{cycle.dataset_id}/delete/").status_code == 403


def test_a_dataset_in_whole_units_keeps_its_small_rates_in_the_total(manager):
    rows = "".join(f"s{k}{',0.05' * 6}\n" for k in range(100))
    cycle = manager.add_dataset(f"series,2015,2016,2017,2018,2019,2020\n{rows}".encode(), horizon=4)
    manager.change_settings(cycle.dataset, whole_units=True)
    points = [one.point for one in cycle.forecasts.all()]
    assert {value for point in points for value in point} == {0, 1}
    assert list(sum(points)) == pytest.approx([5] * 4, abs=1)
    task = task_of(cycle.dataset.cycles.model.objects.get().histories.first())
    manager.take_the_steps(task)
    manager.adjust(task, 2.4, 2.4, 2.4, 2.4, note="n")
    assert list(task_of(task.history).draft) == [2, 3, 2, 3]
