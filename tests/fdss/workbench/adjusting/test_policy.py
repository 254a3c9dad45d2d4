"""Forbidden changes are posted straight to the server, past whatever the page hides."""

import html

import numpy as np
import pytest
from django.utils import timezone

from fdss.forecasts.benchmarks import BY_LEAD
from fdss.series.models import Correction
from fdss.workbench.models import Adjustment
from fdss.workbench.task import task_of
from tests.fdss.conftest import towards_bound


def test_a_simple_series_shows_everything_and_a_complex_one_folds_it_away(forecaster, task):
    simple, hard = (
        forecaster.get(task(key).get_absolute_url()).text for key in ("Kettle", "Parasol")
    )
    for detail in ("Rule that fired", "Error on similar series", "Your forecast", "Suggestion."):
        assert detail in simple
        assert detail not in hard
    assert (
        "Rule that fired"
        in forecaster.get(f"{task('Parasol').get_absolute_url()}layers/features/").text
    )


def test_a_small_change_to_a_simple_series_is_declined_and_what_was_typed_is_kept(forecaster, task):
    typed = towards_bound(task("Kettle"), -0.15)
    page = forecaster.adjust(task("Kettle"), typed)
    assert "too small to help" in page.text
    assert f'value="{typed}"' in page.text
    assert not Adjustment.objects.exists()


def test_only_an_upward_change_to_a_simple_series_needs_a_note(forecaster, task):
    up, down = (towards_bound(task("Kettle"), share) for share in (0.5, -0.5))
    assert "needs a note" in forecaster.adjust(task("Kettle"), up, note=" ").text
    forecaster.adjust(task("Kettle"), down)
    assert task("Kettle").final[0] == down


def test_every_change_needs_a_reason(forecaster, task):
    assert "Choose a reason" in forecaster.adjust(task("Kettle"), 1, reason="").text
    assert not Adjustment.objects.exists()


def test_a_complex_series_takes_its_steps_in_order_before_any_change(forecaster, task):
    url, number = task("Parasol").get_absolute_url(), towards_bound(task("Parasol"), -0.5)
    assert "First look at the features" in forecaster.adjust(task("Parasol"), number, note="n").text
    assert "First look at the features" in forecaster.send(f"{url}steps/methods/").text
    forecaster.send(f"{url}steps/features/")
    assert "First state the causal forces" in forecaster.send(f"{url}steps/forces/").text
    forecaster.take_the_steps(task("Parasol"))
    assert "needs a note" in forecaster.adjust(task("Parasol"), number).text
    assert not Adjustment.objects.exists()


def test_a_small_change_to_a_complex_series_is_allowed_and_comes_up_in_the_debrief(
    forecaster, task
):
    forecaster.take_the_steps(task("Parasol"))
    number = towards_bound(task("Parasol"), -0.05)
    facts = forecaster.send(f"{task('Parasol').get_absolute_url()}advice/", p0=number).text
    assert "Your change takes off" in facts
    assert "Suggestion" not in facts
    assert "Small changes tend to" in forecaster.adjust(task("Parasol"), number, note="n").text
    made = task("Parasol").state.standing
    assert (made.plan["label"], made.plan["stance"]["bounds"]) == ("complex", 95)
    assert [one["kind"] for one in made.advice] == ["informative", "suggestive"]


@pytest.mark.parametrize(("key", "level"), [("Kettle", 80), ("Parasol", 95)])
def test_beyond_its_bounds_a_change_waits_and_the_earlier_number_stands(
    forecaster, task, key, level
):
    forecaster.take_the_steps(task(key))
    inside, outside = (towards_bound(task(key), share, level) for share in (0.99, 1.01))
    forecaster.adjust(task(key), inside, note="n")
    forecaster.adjust(task(key), outside, note="n")
    assert (task(key).final[0], task(key).state.waiting.numbers[0]) == (inside, outside)


def test_own_history_values_wait_for_known_forces_on_a_complex_series_only(forecaster, task):
    def correct(key, **data):
        return forecaster.send(
            f"{task(key).get_absolute_url()}correct/", period="2023-05", reason="r", **data
        )

    forecaster.take_the_steps(task("Parasol"), forces="unknown")
    assert "once its causal forces are known" in correct("Parasol", kind="own", value="700").text
    assert not Correction.objects.exists()
    correct("Parasol", kind="one-off")
    assert np.isnan(task("Parasol").inputs.values[28])
    forecaster.take_the_steps(task("Parasol"), forces="decay")
    for key in ("Parasol", "Kettle"):
        raw = task(key).history.values[28]
        correct(key, kind="own", value="700")
        assert (task(key).inputs.values[28], task(key).history.values[28]) == (700, raw)


def test_a_method_that_keeps_losing_is_withheld_from_simple_series_only(forecaster, cycle, task):
    def row(error):
        return [30, *[0] * (BY_LEAD - 1), *[error] * 6]

    rows = {"auto": row(10), "naive2": row(15), "holt": row(13)}
    cycle.benchmarks.update(tallies={"simple": rows, "complex": rows})
    page = forecaster.adjust(
        task("Kettle"), towards_bound(task("Kettle"), -0.5), methods="theta holt"
    )
    assert "not offered here. Its error was 30% above" in page.text
    forecaster.take_the_steps(task("Parasol"))
    forecaster.adjust(
        task("Parasol"), towards_bound(task("Parasol"), -0.5), methods="holt", note="n"
    )
    assert Adjustment.objects.get().methods == ["holt"]


def test_a_new_version_of_the_policy_is_enforced_and_recorded(admin, forecaster, task):
    fields = [field for pair in admin.get("/policy/").context["rows"] for field in pair]
    changed = {one.html_name: one.initial for one in fields} | {"simple-decline_small": False}
    admin.send("/policy/", **changed, why="Trust them")
    forecaster.adjust(task("Kettle"), towards_bound(task("Kettle"), -0.1))
    assert Adjustment.objects.get().policy.note == "Trust them"


def test_only_an_admin_previews_the_other_label_and_it_loosens_nothing(admin, forecaster, task):
    url = task("Parasol").get_absolute_url()
    assert "Rule that fired" in admin.get(f"{url}?as=simple").text
    assert "Rule that fired" not in forecaster.get(f"{url}?as=simple").text
    reason = admin.get(url).context["form"].fields["reason"].queryset.first().pk
    assert "step by step" in admin.send(f"{url}adjust/?as=simple", p0=1, seen=0, reason=reason).text


def test_a_published_cycle_takes_no_changes(forecaster, cycle, task):
    cycle.dataset.cycles.update(published_at=timezone.now())
    assert "is published" in forecaster.adjust(task("Kettle"), 1).text
    assert not Adjustment.objects.exists()


def test_an_own_value_far_outside_the_history_takes_a_manager(forecaster, manager):
    values = ",".join(str(100 + 2 * year + year % 2) for year in range(20))
    years = ",".join(map(str, range(2000, 2020)))
    cycle = forecaster.add_dataset(f"series,{years}\na,{values}\n".encode(), horizon=2)
    cycle.dataset.members.add(manager.user)
    history = cycle.histories.get()
    forecaster.take_the_steps(task_of(history), forces="growth")
    before, url = task_of(history).forecast.total, f"{task_of(history).get_absolute_url()}correct/"
    typed = {"period": "2019", "kind": "own", "reason": "Late invoices"}

    page = forecaster.send(url, value=14_000, **typed)
    assert "14,000 in 2019 is over twice the history's largest value, 139" in html.unescape(
        page.text
    )
    assert not Correction.objects.exists()
    assert task_of(history).forecast.total == before

    forecaster.send(url, value=140, **typed)
    manager.send(url, value=14_000, **typed)
    assert sorted(Correction.objects.values_list("value", flat=True)) == [140, 14_000]
