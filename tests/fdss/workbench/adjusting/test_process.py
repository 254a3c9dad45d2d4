"""The steps before a change: what they say, and how long they hold."""

import numpy as np

from fdss.workbench.models import Adjustment, Reason, TaskState
from fdss.workbench.page.step_panels import ForceChoice
from fdss.workbench.task import task_of
from forecasting.knowledge import CausalForces
from tests.fdss.conftest import month, towards_bound
from tests.fdss.review.test_exceptions import wide

# It rises by amounts, and never for six years running. That costs 5 each, and so do unknown forces,
# against a cut-off of −10. The trend's close fit earns the 5 back that the short history costs.
RISING = [100, 230, 290, 420, 480, 630, 610, 790, 930, 980]


def test_a_label_that_turns_simple_midway_leaves_the_page_and_its_limits(forecaster):
    history = forecaster.add_dataset(wide({"a": RISING}).encode()).histories.get()
    url = history.get_absolute_url()
    assert task_of(history).label == "complex"
    assert "No answer moves" not in forecaster.get(url).text  # Decay would take out its rise.
    page = forecaster.send(f"{url}steps/features/", causal_forces="supporting")
    assert "The label changed from complex to simple" in page.text
    assert "keeps its steps and limits" in page.text
    assert "stays at" in page.text
    assert (page.context["plan"].next_step, page.context["plan"].stance.bounds) == ("methods", 95)
    forecaster.send(f"{url}accept/")
    assert task_of(history).plan.stance.bounds == 80


def test_a_force_is_contrary_if_it_moves_the_forecast_against_its_own_direction():
    def contrary(share):
        return [one for one in CausalForces if ForceChoice(one, "", "", share).is_contrary]

    assert contrary(0.5) == [CausalForces.DECAY]
    assert contrary(-0.5) == [CausalForces.GROWTH]
    assert contrary(0.001) == contrary(None) == []


def test_a_statement_says_what_it_did_to_the_forecast(forecaster, cycle, task):
    before = task("Kettle").forecast.total
    page = forecaster.send(f"{task('Kettle').get_absolute_url()}state/", causal_forces="decay")
    assert f"went from {before:,.0f} to {task('Kettle').forecast.total:,.0f}" in page.text
    job = forecaster.send(f"/cycles/{cycle.pk}/group/knowledge/?q=Toaster", cycles="true")
    assert "6 months stays at" in forecaster.get(job.context["progress"].job.result_url).text


def test_steps_hold_in_later_cycles_until_a_new_sign_appears(manager, cycle, task):
    assert "No answer moves this forecast" in manager.get(task("Spare lid").get_absolute_url()).text
    manager.take_the_steps(task("Spare lid"))
    second = manager.add_actuals(cycle, month("2025-01", Kettle=1620, Spare_lid=0))
    third = manager.add_actuals(second, month("2025-02", Kettle=1620, Spare_lid=0))
    assert task("Spare lid", third).plan.steps_left == ()
    assert task("Parasol", third).plan.next_step == "features"
    TaskState.objects.filter(cycle=third).update(
        signs_seen=[]
    )  # As if it had not been sparse then.
    assert task("Spare lid", third).plan.steps_left == ("features", "methods")
    assert "features have changed" in manager.get(task("Spare lid", third).get_absolute_url()).text


def test_a_group_takes_its_steps_at_once_and_stated_forces_stay(forecaster, cycle, task):
    forecaster.send(f"{task('Parasol').get_absolute_url()}state/", causal_forces="regressing")
    url = f"/cycles/{cycle.pk}/group/steps/"
    assert "Take the steps for 2 series" in forecaster.get(url).text
    forecaster.send(url, forces="unknown")
    assert [task(key).plan.steps_left for key in ("Parasol", "Spare lid")] == [(), ()]
    stated = [
        task(key).inputs.stated.get("causal_forces") for key in ("Kettle", "Parasol", "Spare lid")
    ]
    assert stated == [None, "regressing", "unknown"]


def test_a_firm_fact_is_never_too_small_and_no_message_names_what_would_pass(
    admin, forecaster, task
):
    kettle, reason = task("Kettle"), Reason.objects.first()
    passing = 0.2 * (kettle.forecast.hi_80[0] - kettle.forecast.lo_80[0]) / 2
    page = forecaster.adjust(kettle, mine := towards_bound(kettle, -0.05)).text
    assert "too small to help" in page
    assert f" {passing:.3g}" not in page
    admin.send(f"/reasons/{reason.pk}/switch/", firm="")
    assert "too small" not in forecaster.adjust(kettle, mine).text
    assert task("Kettle").final[0] == mine


def test_two_stage_takes_the_number_that_it_proposed_however_small(forecaster, task):
    url, kettle = f"{task('Kettle').get_absolute_url()}two-stage/", task("Kettle").forecast
    naive = forecaster.send(url, direction="up", confidence=50, size=1).context["judgment"].naive
    gap = kettle.point[0] + 0.5 - naive
    forecaster.send(url, direction="up" if gap > 0 else "down", confidence=100, size=abs(gap))
    forecaster.send(url, estimate="raw", seen=0, reason=Reason.objects.first().pk)
    assert np.abs(Adjustment.objects.get().numbers[0] - kettle.point[0]) < 0.2 * (
        kettle.hi_80[0] - kettle.point[0]
    )
