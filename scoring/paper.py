"""The twelve rules of Adya & Lusk (2016), Appendix B."""

from forecasting.features.thresholds import DEFAULT_THRESHOLDS
from forecasting.frequency import BASIC, Frequency
from forecasting.knowledge import CausalForces, Form, Value
from scoring.conditions import Condition, Operator
from scoring.rules import Rule, RuleSet


def _when(**values: Value) -> tuple[Condition, ...]:
    return tuple(Condition(feature, Operator.IS, value) for feature, value in values.items())


RULES = (
    Rule(1, -5, "The causal forces are unknown", _when(causal_forces=CausalForces.UNKNOWN)),
    Rule(2, -15, "The trends disagree, or oppose the forces", _when(trends_conflict=True)),
    Rule(3, -20, "The recent trend is unstable", _when(unstable_recent_trend=True)),
    Rule(4, -10, "Recent changes are unlike the earlier ones", _when(suspicious_pattern=True)),
    Rule(5, -5, "There is no clear long-term trend", _when(significant_trend=False)),
    Rule(6, -5, "The level has a step in it", _when(level_discontinuity=True)),
    Rule(
        7,
        +10,
        "It has cycles and is near an earlier extreme",
        _when(near_previous_extreme=True, cycles=True),
    ),
    Rule(8, -15, "The long-term trend is changing", _when(changing_basic_trend=True)),
    Rule(9, -5, "It changes by amounts, not percentages", _when(functional_form=Form.ADDITIVE)),
    Rule(10, -5, "It has not kept one direction lately", _when(recent_run_long=False)),
    # The paper says "coefficient of variation", but its figures for that are those of R².
    Rule(11, +5, "The trend fits closely", (Condition("trend_fit", Operator.ABOVE, 0.9),)),
    Rule(12, -5, "The history is short", (Condition("observations", Operator.BELOW, 13),)),
)

# The yearly cut-off is the paper's. The quarterly and monthly ones follow its procedure on M1: the
# mean score, to a multiple of 5. M1 has no shorter periods, so those take the monthly one.
CUTOFFS = dict.fromkeys(BASIC, -25) | {Frequency.YEARLY: -10, Frequency.QUARTERLY: -15}

PAPER_RULES = RuleSet(RULES, CUTOFFS, DEFAULT_THRESHOLDS)
