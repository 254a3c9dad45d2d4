import csv
import io
from types import SimpleNamespace

import numpy as np
import pytest

from fdss.forecasts.models import SystemForecast, WatchSetting
from fdss.review.hindsight import Lookback
from fdss.review.kinds import KINDS
from fdss.review.promises import latest_backtest, promise_of
from fdss.series.models import History
from fdss.workbench.task import task_of
from tests.fdss.conftest import month
from tests.fdss.made_once import made_once

CALM = [100, 103, 98, 101, 99, 102, 97, 100, 103, 99, 101]


def wide(series, first=2010):
    years = range(first, first + len(next(iter(series.values()))))
    rows = [["series", *years], *([key, *values] for key, values in series.items())]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.fixture
@made_once
def spikes(manager, forecaster):
    """With no setting, as 0.1.0 left a dataset, so that returns to normal are on the list."""
    series = {
        "calm": [*CALM, 100],
        "spike": [*CALM, 120],
        "=peak": [*CALM, 150],
        "dip": [*CALM, 70],
    }
    cycle = manager.add_dataset(wide(series).encode(), horizon=3)
    cycle.dataset.members.add(forecaster.user)
    WatchSetting.objects.all().delete()
    return cycle


def report(person, cycle, kind, show=""):
    page = person.get(f"/cycles/{cycle.pk}/exceptions/", {"kind": kind, "show": show})
    return {entry.task.series.key: entry for entry in page.context["entries"]}


def test_the_report_opens_on_the_falls_ranked_with_size_and_reason(manager, spikes):
    entries = manager.get(f"/cycles/{spikes.pk}/exceptions/").context["entries"]
    assert [one.task.series.key for one in entries] == ["=peak", "spike"]
    assert -50 < entries[0].finding.size < -25  # Most of the way back to 100.
    assert "from 150 to" in entries[0].finding.reason
    assert "return to normal" in entries[0].finding.reason
    assert list(report(manager, spikes, "rise-2")) == ["dip"]


def test_a_correction_takes_a_series_off_the_report_at_once(manager, spikes):
    url = spikes.histories.get(series__key="spike").get_absolute_url()
    manager.send(f"{url}correct/", period="2021", kind="one-off", reason="A fair")
    assert list(report(manager, spikes, "fall-1")) == ["=peak"]


def test_an_exception_is_assigned_discussed_and_resolved_by_its_assignee(
    manager, forecaster, spikes
):
    url = report(manager, spikes, "fall-1")["spike"].get_absolute_url()
    assert "Only a manager" in forecaster.send(url, action="resolved").text
    manager.send(url, action="assign", assignee=forecaster.user.pk, comment="Ask sales")
    assert list(report(forecaster, spikes, "fall-1", "mine")) == ["spike"]
    assert "Only a manager" in forecaster.send(url, action="dismissed").text
    forecaster.send(url, action="resolved", comment="It was a fair")
    assert list(report(manager, spikes, "fall-1")) == ["=peak"]
    assert list(report(manager, spikes, "fall-1", "closed")) == ["spike"]
    assert [one.comment for one in manager.get(url).context["remarks"]] == [
        "Ask sales",
        "It was a fair",
    ]


def test_a_warning_later_shows_whether_it_came_true_also_in_the_export(manager, spikes):
    manager.add_actuals(spikes, "series,2022\nspike,100\n=peak,151\n")
    assert [one.came_true for one in report(manager, spikes, "fall-1").values()] == [False, True]
    text = b"".join(manager.get(f"/cycles/{spikes.pk}/exceptions/export.csv").streaming_content)
    first = next(csv.DictReader(io.StringIO(text.decode("utf-8-sig"))))
    assert (first["series"], first["rank"], first["came_true"]) == ("'=peak", "1", "no")


def test_a_number_of_series_to_review_sets_the_threshold(manager, forecaster, spikes):
    url = f"/cycles/{spikes.pk}/exceptions/fall-1/threshold/"
    assert forecaster.send(url, count=3).status_code == 403
    manager.send(url, count=3)
    assert list(report(manager, spikes, "fall-1")) == ["=peak", "spike", "calm"]


def backtest(person, cycle, **watch):
    usual = {"definition": "relative", "large": 1.65, "rule": "min"}
    return person.send(f"/cycles/{cycle.pk}/exceptions/fall-1/backtest/", **usual | watch)


def test_too_little_history_is_said_and_the_default_stays(manager, spikes):
    backtest(manager, spikes)
    url = f"/cycles/{spikes.pk}/exceptions/fall-1/threshold/"
    assert "too little history" in manager.get(url).text
    assert "1.28 times" in manager.get(url).text
    assert "needs a backtest" in manager.send(url, rate=10).text


def test_another_definition_makes_the_warnings_again(manager, spikes):
    backtest(manager, spikes, definition="absolute", rule="max")
    assert report(manager, spikes, "fall-1") == {}


def test_a_chosen_rate_of_false_alarms_holds_and_lasts(manager):
    noise = np.random.default_rng(5).normal(100, 10, (120, 40)).round(1)
    cycle = manager.add_dataset(wide({f"s{k}": row for k, row in enumerate(noise)}, 1980).encode())
    backtest(manager, cycle, large=1.28)
    page = manager.send(f"/cycles/{cycle.pk}/exceptions/fall-1/threshold/", rate=10)
    kind = KINDS["fall-1"]
    promise = promise_of(latest_backtest(cycle), kind)
    assert promise.later.at(kind.threshold(cycle))[0] == pytest.approx(0.1, abs=0.03)
    assert "What your threshold gives" in page.text
    assert "Kendall" in page.text
    second = manager.add_actuals(cycle, "series,2020\ns1,100\n")
    assert kind.threshold(second) == kind.threshold(cycle) != 1.28


def test_new_actuals_bring_out_surprises_and_revisions(manager, cycle, task):
    usual = task("Toaster").forecast.point[0]
    text = month("2025-01", Kettle=3_000, Toaster=usual) + "Kettle,2025-02,3000\n"
    second = manager.add_actuals(cycle, text)
    assert (
        list(report(manager, second, "outside"))
        == list(report(manager, second, "revised"))
        == ["Kettle"]
    )
    assert (
        "more than was published in cycle 1"
        in report(manager, second, "revised")["Kettle"].finding.reason
    )


def test_five_errors_on_one_side_are_a_bias_and_four_are_not(manager):
    cycle = manager.add_dataset(wide({"five": CALM, "four": CALM}).encode())
    second = manager.add_actuals(cycle, wide({"five": [90] * 5, "four": [110, *[90] * 4]}, 2021))
    (entry,) = report(manager, second, "biased").values()
    assert (entry.task.series.key, entry.finding.size) == ("five", pytest.approx(50, abs=5))


def test_a_large_adjustment_in_force_is_listed_and_a_waiting_one_is_not(
    manager, forecaster, spikes
):
    calm = task_of(spikes.histories.get(series__key="calm"))
    forecaster.take_the_steps(calm)
    forecaster.adjust(calm, 50, note="A strike")
    assert report(manager, spikes, "adjusted") == {}
    manager.send(
        f"/cycles/{spikes.pk}/approvals/{calm.history.adjustments.get().pk}/", decision="approve"
    )
    assert report(manager, spikes, "adjusted")["calm"].finding.size == pytest.approx(-50, abs=2)


def test_where_mail_is_set_up_a_new_cycle_sends_managers_a_digest(
    manager, forecaster, cycle, settings, mailoutbox
):
    for person in (manager, forecaster):
        person.user.email = f"{person.user}@example.org"
        person.user.save()
    second = manager.add_actuals(cycle, month("2025-01", Kettle=900))
    assert mailoutbox == []
    settings.SENDS_MAIL = True
    manager.add_actuals(second, month("2025-02", Kettle=3_000))
    (mail,) = mailoutbox
    assert (mail.to, mail.subject) == (["manager@example.org"], "Exceptions in Shop, cycle 3")
    assert "Kettle. Feb 2025 came in at 3,000" in mail.body


def test_a_revision_says_when_it_is_people_who_had_moved_the_forecast(manager):
    cycle = manager.add_dataset(wide({"raised": [100, 100]}).encode(), horizon=2)
    history = cycle.histories.get()
    manager.take_the_steps(task_of(history))
    manager.adjust(task_of(history), 200, 200, note="A new customer")
    manager.decide(cycle)
    second = manager.add_actuals(cycle, "series,2012\nraised,100\n")
    assert report(manager, second, "revised")["raised"].finding.reason == (
        "For 2013, the system now expects 50% less than was published in cycle 1. "
        "That was an adjusted forecast of 200. The system's own is still 100."
    )


def test_a_warning_falls_on_a_day_and_not_in_it(manager):
    days = "".join(f"2024-01-{day:02},{units}\n" for day, units in enumerate([*CALM, 150], 1))
    cycle = manager.add_dataset(f"day,units\n{days}".encode(), horizon=2)
    page = manager.get(f"/cycles/{cycle.pk}/exceptions/fall-1/{cycle.histories.get().series_id}/")
    assert " on 13 Jan 2024" in page.text


def test_a_revision_that_is_immaterial_to_the_dataset_is_not_listed(manager):
    """The dataset now sells about 10,000 a year, of which 0.1% is 10."""
    levels = {"large": 9_900, "middling": 50, "tiny": 5}
    cycle = manager.add_dataset(wide({key: [one] * 2 for key, one in levels.items()}).encode())
    doubled = {"large": [9_900] * 3, "middling": [100] * 3, "tiny": [10] * 3}
    second = manager.add_actuals(cycle, wide(doubled))
    assert list(report(manager, second, "revised")) == ["middling"]


def looking_back(actuals, *, now, published, interval=(0, 9)):
    """The last actual is new. `published` was for its period and the two that `now` covers."""
    history = History(start=0, values=np.array(actuals, float))
    forecast = SystemForecast(start=len(actuals), point=np.full(2, now))
    system, low, high = (np.full(3, float(one)) for one in (published, *interval))
    bounds = {"lo_80": low, "hi_80": high, "lo_95": low, "hi_95": high}
    before = SimpleNamespace(cycle=1, start=history.end, system=system, final=system, **bounds)
    return Lookback(forecast, history, [before], str, "day").findings()


def test_a_revision_of_under_one_unit_is_not_listed_where_sales_are_whole():
    assert looking_back([1, 0, 0], now=0.5, published=0.1) == {}  # 2 × 0.4
    assert looking_back([1, 0, 0], now=0.7, published=0.1)["revised"].size == pytest.approx(1.2)
    assert looking_back([0.3, 0, 0], now=0.5, published=0.1)["revised"].size == pytest.approx(0.8)


@pytest.mark.parametrize(
    ("actuals", "is_outside"),
    [([1, 0], False), ([1, 2], False), ([1, 3], True), ([0.5, 0], True)],
)
def test_whole_sales_are_held_against_an_interval_in_whole_units(actuals, is_outside):
    """0.06 to 1.7 is 0 to 2."""
    found = looking_back(actuals, now=0.6, published=0.6, interval=(0.06, 1.7))
    assert ("outside" in found) == is_outside
