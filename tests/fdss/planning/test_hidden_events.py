"""An event added after an adjustment. A sale lifts Tea in the North by half."""

import numpy as np
import pytest

from fdss.events.calendar import events_in
from fdss.workbench.adjusting.proposals import Proposal
from fdss.workbench.models import Reason
from fdss.workbench.totals.changes import change_total
from fdss.workbench.totals.group import Group, take_steps_for_total
from forecasting.knowledge import CausalForces
from tests.fdss.made_once import made_once
from tests.fdss.planning.test_events import NORTH, SALES, preview, save, status, told, with_sales
from tests.fdss.totals.stores import add_stores, check_totals, stores_file, tasks_of

TEA = "Oslo @ Tea\nBergen @ Tea"


@pytest.fixture
@made_once
def cycle(manager):
    """The North is cut by 2% in January and February, which is too little for one series alone."""
    cycle = add_stores(manager, "bottom-up", with_sales(stores_file()))
    rows = "".join(f"Sale {at},{month},Sale,North,Tea\n" for at, month in enumerate(SALES))
    page = preview(manager, cycle, "name,start,kind,region,Product\n" + rows)
    manager.send(page.wsgi_request.get_full_path())
    take_steps_for_total(Group(cycle, NORTH), CausalForces.UNKNOWN, by=manager.user)
    north, reason = Group(cycle, NORTH), Reason.objects.create(name="Firm", is_firm_fact=True)
    cut = Proposal(north.final * [0.98, 0.98, np.nan, np.nan], reason, "A shop shuts")
    assert change_total(cycle, NORTH, cut, [], seen=north.version, by=manager.user).stands
    Reason.objects.update(is_firm_fact=False)
    save(manager, cycle, name="Winter", kind="Sale", start="Jan 2024", series=TEA)
    return cycle


def address(cycle):
    return f"/cycles/{cycle.pk}/events/{events_in(cycle).get(name='Winter').pk}/"


def shares(cycle):
    task = tasks_of(cycle)["Oslo @ Tea"]
    return task.final / task.forecast.point


def test_a_hidden_event_is_marked_until_one_click_adds_it_to_the_adjustments(manager, cycle):
    assert shares(cycle) == pytest.approx([0.98 / 1.5, 0.98, 1, 1], rel=0.1)
    assert status(manager, cycle, "Winter") == "HIDDEN"
    assert "Adjustments hide this event in 2 series" in manager.get(address(cycle)).text
    for url in (f"/cycles/{cycle.pk}/events/", f"/datasets/{cycle.dataset_id}/cycles/"):
        assert "(hidden by adjustments)" in manager.get(url).text

    for _ in range(2):  # The second is a double click.
        manager.send(address(cycle), uncover="add")
        assert shares(cycle) == pytest.approx([0.98, 0.98, 1, 1])
    assert status(manager, cycle, "Winter") == "LEARNED"
    assert tasks_of(cycle)["Oslo @ Tea"].attributions[cycle.origin + 1].note == "A shop shuts"
    check_totals(cycle)


def test_going_back_to_the_system_frees_only_the_events_periods(manager, cycle):
    manager.send(address(cycle), uncover="system")
    assert "2 series" in told(manager, cycle)
    assert shares(cycle) == pytest.approx([1, 0.98, 1, 1])
    check_totals(cycle)


def test_only_a_number_from_before_the_event_hides_it(manager, cycle):
    for key, offset in (("Oslo @ Tea", 0), ("Bergen @ Tea", 3)):
        manager.take_the_steps(tasks_of(cycle)[key])
        manager.change(tasks_of(cycle)[key], offset, 10, "Other")
    manager.decide(cycle)
    save(manager, cycle, events_in(cycle).get(name="Winter"), name="Winter", size=5)
    hidden = manager.get(address(cycle)).context["hidden"]
    assert [one.history.series.key for one in hidden] == ["Bergen @ Tea"]


def test_the_dip_after_an_event_is_shown_and_can_be_hidden_too(manager):
    after = ("2021-05", "2021-12", "2022-07", "2023-02", "2023-09")
    cycle = add_stores(manager, "bottom-up", with_sales(with_sales(stores_file()), after, 0.5))
    rows = "".join(f"Sale {at},{month},Sale,North,Tea\n" for at, month in enumerate(SALES))
    page = preview(manager, cycle, "name,start,kind,region,Product\n" + rows)
    manager.send(page.wsgi_request.get_full_path())
    manager.take_the_steps(tasks_of(cycle)["Oslo @ Tea"])
    february = tasks_of(cycle)["Oslo @ Tea"].forecast.point[1]
    manager.change(tasks_of(cycle)["Oslo @ Tea"], 1, 0.97 * february, "Other")
    save(manager, cycle, name="Winter", kind="Sale", start="Jan 2024", series="Oslo @ Tea")
    page = manager.get(address(cycle))
    assert "The dip after it" in page.text
    assert page.context["dip"] == pytest.approx(-february / 2, rel=0.25)
    manager.send(address(cycle), uncover="add")
    assert shares(cycle) == pytest.approx([1, 0.97, 1, 1], rel=1e-3)


def test_an_events_page_gives_its_learned_size_once(manager, cycle):
    url = f"/cycles/{cycle.pk}/events/{cycle.dataset.events.get(name='Winter').pk}/"
    just_saved = f"{url}?change={cycle.calendar_changes.latest('pk').pk}"
    assert [manager.get(one).text.count("changed demand by") for one in (url, just_saved)] == [1, 1]
