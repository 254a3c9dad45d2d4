import pytest

from fdss.workbench.task import task_of
from tests.fdss.conftest import towards_bound


@pytest.fixture
def decide(cycle, task):
    def decide(person, decision, comment=""):
        url = f"/cycles/{cycle.pk}/approvals/{task('Kettle').history.adjustments.first().pk}/"
        return person.send(url, decision=decision, comment=comment)

    return decide


def test_an_approved_request_becomes_the_final_forecast(forecaster, manager, task, decide):
    forecaster.adjust(task("Kettle"), 5)
    assert decide(forecaster, "approve").status_code == 403
    decide(manager, "approve")
    assert task("Kettle").final[0] == 5


def test_a_rejection_needs_a_comment_which_the_forecaster_then_sees(
    forecaster, manager, task, decide
):
    forecaster.adjust(task("Kettle"), 5)
    assert "Say why" in decide(manager, "reject").text
    decide(manager, "reject", "No evidence")
    assert "No evidence" in forecaster.get(task("Kettle").get_absolute_url()).text
    assert task("Kettle").final[0] == task("Kettle").forecast.point[0]


def test_managers_decide_on_their_own_requests_only_when_alone(manager, cycle, task, decide):
    manager.adjust(task("Kettle"), 5)
    assert "your own" in decide(manager, "approve").text
    cycle.dataset.members.set([manager.user])
    decide(manager, "approve")
    assert task("Kettle").final[0] == 5


def test_a_withdrawn_request_cannot_be_approved(forecaster, manager, task, decide):
    forecaster.adjust(task("Kettle"), 5)
    forecaster.send(f"{task('Kettle').get_absolute_url()}undo/", seen=1)
    assert "withdrawn" in decide(manager, "approve").text


def test_requests_show_periods_and_units_and_are_decided_together(forecaster, manager, cycle, task):
    forecaster.adjust(task("Kettle"), "", 5, 5)
    forecaster.adjust(task("Toaster"), 7)
    entries = manager.get(f"/cycles/{cycle.pk}/approvals/").context["entries"]
    shown = [(one.volumes.periods, one.volumes.own) for one in entries]
    assert shown == [("Feb 2025 to Mar 2025", 10), ("Jan 2025", 7)]
    assert "2 requests are approved" in manager.decide(cycle).text
    assert (task("Kettle").final[2], task("Toaster").final[0]) == (5, 7)


def test_a_rejection_shows_on_the_worklist_until_someone_has_seen_it(
    forecaster, manager, cycle, task
):
    forecaster.adjust(task("Kettle"), 5)
    manager.decide(cycle, "reject", "No evidence")
    page = forecaster.get(f"{cycle.get_absolute_url()}?status=rejected")
    assert [one.series.key for one in page.context["tasks"]] == ["Kettle"]
    assert "A manager rejected 1 request" in page.text
    forecaster.send(f"{task('Kettle').get_absolute_url()}accept/")
    assert "A manager rejected" not in forecaster.get(cycle.get_absolute_url()).text


def test_a_change_that_is_immaterial_to_the_dataset_needs_no_manager(forecaster):
    """The total is 10,001 a year, and a thousandth of it 10."""
    years = ",".join(map(str, range(2015, 2021)))
    cycle = forecaster.add_dataset(f"s,{years}\nbig{',10000' * 6}\nrare{',1' * 6}\n".encode())

    def rare():
        return task_of(cycle.histories.get(series__key="rare"))

    forecaster.take_the_steps(rare())
    assert "is saved" in forecaster.adjust(rare(), 10.9, note="n").text
    page = forecaster.adjust(rare(), 11.1, note="n").text
    assert "it needs a manager" in page
    assert "this dataset has no manager among its members" in page


def test_a_change_to_another_period_neither_withdraws_a_request_nor_waits_with_it(
    forecaster, colleague, manager, cycle, task
):
    forecaster.change(task("Kettle"), 2, 5, "Supply")
    assert 'value="5"' in colleague.get(task("Kettle").get_absolute_url()).text
    colleague.change(task("Kettle"), 0, mine := round(towards_bound(task("Kettle"), -0.5)), "Price")
    assert (task("Kettle").final[0], list(task("Kettle").requested).count(True)) == (mine, 1)
    manager.decide(cycle)
    rows = manager.exported(cycle, "Kettle")
    assert [(row["final_forecast"], row["reason"], row["adjusted_by"]) for row in rows[:3:2]] == [
        (f"{mine}.0", "Price", "colleague"),
        ("5.0", "Supply", "forecaster"),
    ]


def withdraw(person, task):
    return person.send(f"{task.get_absolute_url()}undo/", seen=task.state.version)


@pytest.mark.parametrize(("leaving", "left"), [(0, ("Jun 2025", 7)), (1, ("Mar 2025", 5))])
def test_withdrawing_leaves_a_colleagues_periods_waiting(
    forecaster, colleague, manager, cycle, task, leaving, left
):
    people, url = [forecaster, colleague], f"/cycles/{cycle.pk}/approvals/"
    forecaster.change(task("Kettle"), 2, 5, "Supply")
    colleague.change(task("Kettle"), 5, 7, "Price")
    assert "Asked by forecaster and colleague." in manager.get(url).text
    withdraw(gone := people.pop(leaving), task("Kettle"))
    assert "only they can withdraw it" in withdraw(gone, task("Kettle")).text
    (entry,) = manager.get(url).context["entries"]
    assert (entry.volumes.periods, entry.volumes.own) == left
    assert entry.authors == people[0].user.username
    manager.decide(cycle)
    assert [one.by for one in task("Kettle").attributions.values()] == [people[0].user.pk]


def test_a_colleagues_return_to_the_system_forecast_is_not_withdrawn_either(
    forecaster, colleague, task
):
    forecaster.change(task("Kettle"), 0, round(towards_bound(task("Kettle"), -0.5)), "Price")
    forecaster.adjust(task("Kettle"), "", "", 5)
    colleague.change(task("Kettle"), 5, 7, "Price")
    withdraw(colleague, task("Kettle"))
    assert list(task("Kettle").requested) == [True, False, True, False, False, False]


def test_a_manager_is_told_that_a_shared_request_is_partly_their_own(
    forecaster, manager, cycle, task
):
    manager.change(task("Kettle"), 2, 5, "Supply")
    forecaster.change(task("Kettle"), 5, 7, "Price")
    page = manager.get(f"/cycles/{cycle.pk}/approvals/").text
    assert "Asked by manager and forecaster." in page
    assert "partly your own" in page
