import numpy as np
import pytest

from fdss.workbench.decomposition.splits import decomposition_of, worked_out
from fdss.workbench.models import Judgment, Reason
from fdss.workbench.task import task_of
from tests.fdss.conftest import month, towards_bound
from tests.fdss.workbench.decomposition.test_decompositions import FORCES, parts_until, total
from tests.processes import SHOP_SALES

JANUARY = month("2025-01", Kettle=1_620, Toaster=790, Parasol=40, Spare_lid=0)


def exported(person, cycle):
    return b"".join(person.get(f"/cycles/{cycle.pk}/export/long.csv").streaming_content)


def test_only_a_manager_publishes_and_only_once_no_request_waits(forecaster, manager, cycle, task):
    assert forecaster.publish(cycle).status_code == 403
    forecaster.adjust(task("Kettle"), 5)
    assert "1 request is waiting" in manager.publish(cycle).text
    forecaster.send(f"{task('Kettle').get_absolute_url()}undo/", seen=1)
    assert "Cycle 1 is published" in manager.publish(cycle).text


def test_a_published_cycle_exports_the_same_whatever_comes_later(admin, forecaster, cycle, task):
    forecaster.adjust(task("Kettle"), towards_bound(task("Kettle"), -0.5))
    before = exported(admin, cycle)
    later = "Product,Colour,Month,Units\nKettle,Red,2024-12,1\nMug,Blue,2025-01,3\n"
    second = admin.add_actuals(cycle, later)
    admin.send(f"{task('Kettle', second).get_absolute_url()}state/", causal_forces="decay")
    admin.send("/rules/activate/")
    admin.send(f"/reasons/{Reason.objects.first().pk}/switch/")
    assert b"Colour" in exported(admin, second)
    assert exported(admin, cycle) == before


def test_the_preview_tells_added_from_restated_and_new_from_vanished(manager, cycle):
    text = month("2025-01", Kettle=900, Toaster=500, Mug=3) + "Kettle,2024-12,7\n"
    page = manager.preview_actuals(cycle, text)
    update = page.context["update"]
    assert (update.added, update.restated, update.new) == (2, 1, ["Mug"])
    assert "Not in the file: Parasol and Spare lid" in page.text
    assert "It has to be published" in page.text
    assert cycle.dataset.cycles.count() == 1


@pytest.mark.parametrize("whole", [False, True])
def test_new_periods_alone_or_the_whole_history_give_the_same_cycle(manager, cycle, task, whole):
    again = SHOP_SALES.read_text() + "Kettle,Kitchen,2025-01,900\n"
    second = manager.add_actuals(cycle, again if whole else month("2025-01", Kettle=900))
    assert (second.number, second.origin_name) == (2, "Jan 2025")
    assert list(task("Kettle", second).history.values) == [*task("Kettle").history.values, 900]
    assert task("Toaster", second).is_stale
    assert task("Toaster", second).forecast.period_names[0] == "Feb 2025"


def test_the_same_file_twice_changes_nothing(manager, cycle):
    second = manager.add_actuals(cycle, JANUARY)
    assert "Nothing in this file is new" in manager.preview_actuals(second, JANUARY).text
    assert manager.add_actuals(second, JANUARY) == second


def test_actuals_are_not_stored_while_the_cycle_is_open(manager, cycle):
    page = manager.send(manager.preview_actuals(cycle, JANUARY).wsgi_request.get_full_path())
    assert "Cycle 1 is still open" in page.text
    assert cycle.dataset.cycles.count() == 1


def test_a_file_of_another_frequency_is_refused(manager, cycle):
    page = manager.preview_actuals(cycle, "Product,2023,2024,2025\nKettle,1,2,3\n")
    assert "periods are yearly" in page.text


def test_a_dropped_series_that_comes_back_has_its_history(manager, cycle, task):
    second = manager.add_actuals(cycle, month("2025-01", Kettle=900), drop_vanished="on")
    assert second.histories.count() == 1
    third = manager.add_actuals(second, month("2025-02", Kettle=910, Toaster=500))
    expected = [*task("Toaster").history.values, np.nan, 500]
    np.testing.assert_array_equal(task("Toaster", third).history.values, expected)


def test_in_order_lines_a_product_without_a_new_line_sold_nothing(manager):
    lines = "item,date,qty\na,2024-01-01,1\nb,2024-01-20,2\na,2024-02-09,3\nb,2024-02-29,4\n"
    cycle = manager.add_dataset(lines.encode(), query="?frequency=monthly")
    second = manager.add_actuals(cycle, "item,date,qty\na,2024-03-01,5\na,2024-03-20,1\n")
    assert [list(one.values) for one in second.histories.order_by("pk")] == [[1, 3, 6], [2, 4, 0]]


def test_a_new_horizon_applies_from_the_next_cycle(manager, cycle, task):
    settings = {"name": "Shop", "horizon": 2, "members": [manager.user.pk]}
    manager.send(f"/datasets/{cycle.dataset_id}/settings/", **settings)
    second = manager.add_actuals(cycle, JANUARY)
    assert [len(task("Kettle", one).final) for one in (cycle, second)] == [6, 2]


def test_knowledge_and_corrections_carry_over(manager, cycle, task):
    url = task("Kettle").get_absolute_url()
    manager.send(f"{url}state/", causal_forces="growth")
    manager.send(f"{url}correct/", period="2021-01", kind="own", value=5, reason="A typo")
    inputs = task("Kettle", manager.add_actuals(cycle, JANUARY)).inputs
    assert (inputs.stated, inputs.values[0]) == ({"causal_forces": "growth"}, 5)


def test_a_decomposition_is_worked_out_again_on_the_new_history(manager):
    cycle = manager.add_dataset(parts_until(2019), horizon=1)
    url = cycle.histories.get(series__key="Deaths").get_absolute_url()
    manager.send(f"{url}decompose/", volume_key="Traffic", **FORCES)
    second = manager.add_actuals(cycle, parts_until(2020).decode())
    deaths = task_of(second.histories.get(series__key="Deaths"))
    assert worked_out(deaths, decomposition_of(deaths)).recomposed == pytest.approx([total(2021)])


def test_only_a_persons_last_judgment_of_a_period_is_resolved(manager, cycle, task):
    for direction in ("down", "up"):
        url = f"{task('Kettle').get_absolute_url()}two-stage/"
        manager.send(url, direction=direction, confidence=80, size=10)
    manager.add_actuals(cycle, month("2025-01", Kettle=5_000))
    assert [(one.actual, one.was_right) for one in Judgment.objects.all()] == [
        (None, False),
        (5000, True),
    ]
