"""The paper's rules, with rules on a series' usual error within its dataset and a cut by share.

On noisy data the paper's cut-offs call nearly everything complex. Its section 7.3 invites added
rules and calibration by domain.
"""

from dataclasses import replace

from scoring.conditions import Condition, Operator
from scoring.paper import PAPER_RULES
from scoring.rules import Rule

DEFAULT_FROM = 30  # Series in a new dataset.


def _rank(operator: Operator, share: float) -> tuple[Condition, ...]:
    return (Condition("error_rank", operator, share),)


ADDED = (
    Rule(
        13, -20, "Its usual error is in the dataset's largest third", _rank(Operator.ABOVE, 0.667)
    ),
    Rule(
        14, -20, "Its usual error is in the dataset's largest sixth", _rank(Operator.ABOVE, 0.833)
    ),
    Rule(
        15, +20, "Its usual error is in the dataset's smallest third", _rank(Operator.BELOW, 0.333)
    ),
    # Enough to outweigh all that the paper's rules hold against a series for having no trend.
    Rule(16, +90, "It is quiet and flat, or has ended", (Condition("quiet", Operator.IS, True),)),
)

ADAPTIVE_RULES = replace(PAPER_RULES, rules=PAPER_RULES.rules + ADDED, share=0.33)
