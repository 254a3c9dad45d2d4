import pytest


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
