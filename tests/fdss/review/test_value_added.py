import pytest

from fdss.workbench.models import Reason
from fdss.workbench.task import tasks_in

KEYS = [f"s{k}" for k in range(12)]


@pytest.fixture
def second(manager, forecaster):
    """Twelve flat series at 100, each raised to 107, which then came in at 110 or 111."""
    rows = "".join(f"{key},100\n" for key in KEYS).replace(",100", ",100,100")
    cycle = forecaster.add_dataset(f"series,2020,2021\n{rows}".encode(), horizon=2)
    cycle.dataset.members.add(manager.user)
    for task in tasks_in(cycle, cycle.forecasts.all()):
        forecaster.take_the_steps(task)
        forecaster.adjust(task, 107, note="A promotion")
    actuals = "".join(f"{key},{110 + k % 2},100\n" for k, key in enumerate(KEYS))
    return manager.add_actuals(cycle, f"series,2022,2023\n{actuals}")


def page(person, cycle, scope=""):
    return person.get(f"/datasets/{cycle.dataset_id}/value-added/", {"scope": scope})


def advice(person, cycle, share):
    task = tasks_in(cycle, cycle.forecasts.all())[0]
    numbers = task.forecast.point * share
    return task.advice_on(numbers, person.user, Reason.objects.first())[-1].text


def test_the_error_of_adjusted_periods_and_of_all_forecasts(manager, second):
    changed, everything = (page(manager, second, one).context["total"] for one in ("", "all"))
    assert changed.wapes == pytest.approx([10.5 / 110.5, 10.5 / 110.5, 3.5 / 110.5])
    assert everything.wapes == pytest.approx([10.5 / 210.5, 10.5 / 210.5, 3.5 / 210.5])
    assert (changed.periods, everything.periods) == (12, 24)


def test_only_a_manager_sees_the_record_by_person(manager, forecaster, second):
    assert "<th>forecaster</th>" in page(manager, second).text
    assert "<th>Person</th>" not in page(forecaster, second).text
    assert "Helped" in page(forecaster, second, "mine").text
    assert page(manager, second, "mine").context["total"] is None


def test_the_research_gives_way_to_ones_own_record_and_to_the_teams(manager, forecaster, second):
    record = f"12 upward changes for “{Reason.objects.first()}” cut the error by 67%."
    assert advice(forecaster, second, 1.5) == f"Your {record}"
    assert advice(manager, second, 1.5) == f"The team's {record}"
    assert "changes" not in advice(forecaster, second, 0.5)


def test_a_request_comes_with_its_forecasters_record(manager, forecaster, second):
    task = tasks_in(second, second.forecasts.all())[0]
    forecaster.take_the_steps(task)
    forecaster.adjust(task, 900, note="A big order")
    assert (
        "Their 12 changes cut the error by 67%"
        in manager.get(f"/cycles/{second.pk}/approvals/").text
    )
