from dataclasses import replace

from fdss.guidance.plan import Facts, Step, plan_for
from fdss.guidance.policy import DEFAULT_POLICY, Policy
from forecasting.knowledge import CausalForces
from scoring.label import Label

HARD = Facts(Label.COMPLEX, losing_methods={"holt": "It loses."})


def test_not_knowing_the_forces_is_an_answer_but_does_not_unlock_the_history():
    plan = plan_for(replace(HARD, forces=CausalForces.UNKNOWN), DEFAULT_POLICY)
    assert (plan.steps_left, plan.may_replace_history) == ((Step.FEATURES, Step.METHODS), False)


def test_the_forces_step_cannot_be_claimed_without_stating_them():
    plan = plan_for(replace(HARD, steps_taken=frozenset(Step)), DEFAULT_POLICY)
    assert plan.next_step is Step.FORCES


def test_the_plan_follows_the_policy_and_not_the_label():
    usual = plan_for(HARD, DEFAULT_POLICY)
    swapped = plan_for(HARD, Policy(DEFAULT_POLICY.complex, DEFAULT_POLICY.simple))
    assert (usual.steps, usual.hidden_methods) == (tuple(Step), {})
    assert (swapped.steps, list(swapped.hidden_methods)) == ((), ["holt"])
