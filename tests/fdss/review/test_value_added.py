import csv
import io
from unittest.mock import patch

import pytest
from django.template.loader import render_to_string
from django.utils.html import strip_tags

from fdss.guidance.models import ValueAdded
from fdss.guidance.track_record import track_record
from fdss.jobs import threads
from fdss.jobs.sweep import sweep
from fdss.workbench.models import Reason
from fdss.workbench.task import task_of, tasks_in
from fdss.workbench.totals.changes import decide_on_total, waiting_changes
from forecasting.value_added import Tally
from tests.fdss.made_once import made_once
from tests.fdss.workbench.test_totals import change as change_total

KEYS = [f"s{k}" for k in range(12)]


@pytest.fixture
@made_once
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


def test_a_change_to_a_total_counts_once_in_the_record_even_when_carried(manager):
    rows = "".join(f"{key},100,100\n" for key in KEYS)
    cycle = manager.add_dataset(f"series,2020,2021\n{rows}".encode(), horizon=2)
    change_total(manager, cycle, 84)
    for waiting in waiting_changes(cycle):
        decide_on_total(waiting, approve=True, comment="", by=manager.user)
    for year in (2022, 2023):
        actuals = "".join(f"{key},110\n" for key in KEYS)
        cycle = manager.add_actuals(cycle, f"series,{year}\n{actuals}")
    tally = track_record(cycle.dataset).of(scope="changed", person=manager.user.pk)
    # Two years of twelve series from the first cycle, and the second year again as carried.
    assert (tally.forecasts, tally.periods) == (1, 36)


@pytest.fixture
@made_once
def two_reasons(manager, forecaster):
    """A flat 100. A promotion of 120 came true, and then a shortage of 80 did not."""
    cycle = forecaster.add_dataset(b"series,2020,2021\na,100,100\n", horizon=2)
    cycle.dataset.members.add(manager.user)
    (task,) = tasks_in(cycle, cycle.forecasts.all())
    forecaster.take_the_steps(task)
    forecaster.change(task_of(task.history), 0, 120, "Promotion")
    manager.change(task_of(task.history), 1, 80, "Shortage")
    return manager.add_actuals(cycle, "series,2022,2023\na,120,100.1\n")


def test_each_period_counts_for_its_own_reason_and_person(manager, two_reasons):
    shown = page(manager, two_reasons)
    text = manager.get(f"/datasets/{two_reasons.dataset_id}/value-added/summary.csv").getvalue()
    rows = csv.DictReader(io.StringIO(text.decode("utf-8-sig")))
    gains = {row["group"]: row["value_added"] for row in rows if row["scope"] == "Adjusted periods"}
    assert [float(gains[name]) for name in ("Promotion", "forecaster", "Shortage", "manager")] == (
        pytest.approx([1, 1, -200, -200])  # An error of 20.1 where the system's was 0.1.
    )
    assert [(one.reason.name, one.helped) for one in shown.context["outcomes"]] == [
        ("Promotion", True),
        ("Shortage", False),
    ]
    assert "20,000%" not in shown.text
    assert "Error more than doubled" not in shown.text


def test_a_row_of_few_periods_gets_a_direction_and_no_figure():
    def words(periods, final_error, actual=100):
        tally = Tally(periods, 1, 1, actual, 10, 10, final_error, 0, 0, 0)
        html = render_to_string("review/_row_gain.html", {"tally": tally})
        return " ".join(strip_tags(html).split())

    assert [words(4, error) for error in (30, 10, 5)] == [
        "Worse (few periods)",
        "The same (few periods)",
        "Better (few periods)",
    ]
    assert [words(5, error) for error in (30, 5)] == ["Error more than doubled", "+50%"]
    assert words(5, 30, actual=0) == "Worse (all actuals 0)"


def test_the_largest_adjustments_come_first_with_the_misses_that_judge_them(manager):
    rows = b"series,2020,2021\nlarge,1000,1000\nmiddle,100,100\nsmall,1,1\n"
    cycle = manager.add_dataset(rows, horizon=2)
    for key, number in {"middle": 108, "large": 1050, "small": 1.09}.items():
        history = cycle.histories.get(series__key=key)
        manager.take_the_steps(task_of(history))
        manager.adjust(task_of(history), number, number, note="A promotion")
    manager.decide(cycle)
    later = manager.add_actuals(
        cycle, "series,2022,2023\nlarge,900,1200\nmiddle,99,99\nsmall,1,1\n"
    )
    with patch("fdss.review.value_added.OUTCOMES_SHOWN", 2):
        large, middle = page(manager, later).context["outcomes"]
    assert (large.history.series.key, middle.history.series.key) == ("large", "middle")
    # The sum is right, and yet it is no nearer: 150 + 150 against 100 + 200.
    assert (large.final, large.actual, large.system_miss, large.final_miss) == pytest.approx(
        (2100, 2100, 300, 300)
    )
    assert (middle.system_miss, middle.final_miss) == pytest.approx((2, 18))


def test_each_series_has_its_accuracy_and_bias(manager, two_reasons):
    (record,) = page(manager, two_reasons).context["page"]
    assert record.wapes == pytest.approx([20.1 / 220.1] * 3)
    assert record.biases == pytest.approx([-20.1 / 220.1] * 2)
    for table in ("series", "adjustments"):
        url = f"/datasets/{two_reasons.dataset_id}/value-added/{table}.csv"
        assert manager.get(url).getvalue().decode("utf-8-sig").splitlines()[1].startswith("a,")


def test_the_page_says_when_it_is_being_worked_out_or_was_not(manager, two_reasons):
    url = f"/datasets/{two_reasons.dataset_id}/value-added/"
    ValueAdded.objects.all().delete()
    assert "Work it out now" in manager.get(url).text
    with patch("fdss.jobs.services.advance"):
        manager.post(url)
    assert "still being worked out" in manager.get(url).text
    sweep()
    threads.wait_until_idle()
    assert manager.get(url).context["total"].periods == 2


def test_an_adjustment_to_an_ended_series_is_judged_against_zero(manager, forecaster):
    years = ",".join(map(str, range(2015, 2022)))
    rows = f"series,{years}\nalive{',100' * 7}\ngone,9,9,9,,,,\n"
    cycle = forecaster.add_dataset(rows.encode(), horizon=2)
    cycle.dataset.members.add(manager.user)
    gone = cycle.histories.get(series__key="gone")
    forecaster.take_the_steps(task_of(gone))
    forecaster.adjust(task_of(gone), 50, 60, note="A relaunch")
    manager.decide(cycle)
    shown = page(manager, manager.add_actuals(cycle, "series,2022\nalive,100\n"))
    assert shown.context["total"].periods == 1
    (outcome,) = shown.context["outcomes"]
    assert (outcome.periods, outcome.system, outcome.final, outcome.actual) == ("2022", 0, 50, 0)
    assert not outcome.helped
    assert page(manager, cycle, "all").context["total"].wapes[1:] == pytest.approx([0, 0.5])
    for table in ("series", "summary", "adjustments"):
        text = manager.get(f"/datasets/{cycle.dataset_id}/value-added/{table}.csv").getvalue()
        assert (b"forecaster" if table == "summary" else b"gone,") in text
