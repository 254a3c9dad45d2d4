from dataclasses import replace

import pytest

from forecasting.frequency import Frequency
from forecasting.knowledge import CausalForces, Direction, Form
from scoring.conditions import Condition
from scoring.label import Label
from scoring.paper import PAPER_RULES
from scoring.rules import Rule
from tests.scoring.examples import features


def score_of(**changes):
    return PAPER_RULES.score(features(**changes))


@pytest.mark.parametrize(
    ("number", "points", "changes"),
    [
        (1, -5, {"causal_forces": CausalForces.UNKNOWN, "force_direction": None}),
        (2, -15, {"recent_trend": Direction.DOWN}),
        (2, -15, {"causal_forces": CausalForces.DECAY, "force_direction": Direction.DOWN}),
        (3, -20, {"unstable_recent_trend": True}),
        (4, -10, {"suspicious_pattern": True}),
        (5, -5, {"significant_trend": False}),
        (6, -5, {"level_discontinuity": True}),
        (7, +10, {"near_previous_extreme": True, "cycles": True}),
        (8, -15, {"changing_basic_trend": True}),
        (9, -5, {"functional_form": Form.ADDITIVE}),
        (10, -5, {"recent_run_long": False}),
        (11, +5, {"trend_fit": 0.91}),
        (12, -5, {"observations": 12}),
    ],
)
def test_each_rule_gives_the_points_of_the_papers_appendix(number, points, changes):
    score = score_of(**changes)
    assert ([rule.number for rule in score.fired], score.points) == ([number], points)


@pytest.mark.parametrize(
    "changes",
    [{"near_previous_extreme": True}, {"cycles": True}, {"trend_fit": 0.9}, {"observations": 13}],
)
def test_a_near_miss_fires_nothing(changes):
    assert score_of(**changes).fired == ()


def test_minus_ten_is_simple_and_minus_fifteen_is_complex():
    assert score_of(suspicious_pattern=True).label is Label.SIMPLE
    assert score_of(changing_basic_trend=True).label is Label.COMPLEX


def test_a_monthly_series_gets_its_lenient_cutoff_only_once_it_can_be_tested():
    monthly = {"frequency": Frequency.MONTHLY, "recent_trend": Direction.DOWN}
    assert score_of(**monthly, observations=8).label is Label.SIMPLE
    assert score_of(**monthly, observations=7).label is Label.COMPLEX


def test_the_reason_is_the_heaviest_rule():
    score = score_of(unstable_recent_trend=True, changing_basic_trend=True)
    assert score.reason == "Hard to forecast: the recent trend is unstable"


def test_intermittent_demand_is_complex_whatever_the_points_and_says_so():
    score = score_of(intermittent=True)
    assert (score.points, score.label) == (0, Label.COMPLEX)
    assert "intermittent" in score.reason


def test_a_composed_rule_fires_unless_it_is_switched_off():
    rule = Rule(13, -30, "It is falling", (Condition.parse("basic_trend", "is not", "up"),))
    falling = features(basic_trend=Direction.DOWN)
    assert replace(PAPER_RULES, rules=(rule,)).score(falling).points == -30
    assert replace(PAPER_RULES, rules=(replace(rule, enabled=False),)).score(falling).points == 0
