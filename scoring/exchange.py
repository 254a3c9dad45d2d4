"""Rule sets as JSON, for storing, exporting and importing."""

from dataclasses import asdict
from typing import Any

from forecasting.features.thresholds import Thresholds
from forecasting.frequency import BASIC
from scoring.conditions import Condition
from scoring.rules import Rule, RuleSet

FORMATS = (1, 2)  # The second has a cut by share, which a reader of the first would pass over.
SHARES = (0.05, 0.95)
MOST_POINTS = 100
MOST_RULES = 50
MOST_CONDITIONS = 10
LONGEST_REASON = 120


def to_json(rule_set: RuleSet) -> dict[str, Any]:
    parts = {name: part for name, part in asdict(rule_set).items() if part is not None}
    return {"format": 2 if rule_set.share else 1, **parts}


def from_json(stored: Any) -> RuleSet:
    """Raises ValueError with a sentence, whatever it is given."""
    if not isinstance(stored, dict) or "format" not in stored:
        raise ValueError("This is not a rule set: it has no format number.")
    if stored["format"] not in FORMATS:
        raise ValueError(f"This rule set has format {stored['format']}; this FDSS reads 1 and 2.")
    try:
        rules = tuple(map(_rule, stored["rules"]))
        cutoffs = {
            frequency: _whole(stored["cutoffs"][frequency], f"The {frequency} cut-off", 1_000)
            for frequency in BASIC
        }
        thresholds = Thresholds(**stored["thresholds"])
    except KeyError as error:
        raise ValueError(f"The rule set lacks “{error.args[0]}”.") from None
    except TypeError as error:
        raise ValueError(f"The rule set is not laid out as an exported one is: {error}.") from None
    if not 1 <= len(rules) <= MOST_RULES or len({rule.number for rule in rules}) < len(rules):
        raise ValueError(f"A rule set has 1 to {MOST_RULES} rules, each with a number of its own.")
    share = stored.get("share")
    if share is not None and not (isinstance(share, float) and SHARES[0] <= share <= SHARES[1]):
        raise ValueError(f"The share that is complex goes from {SHARES[0]} to {SHARES[1]}.")
    return RuleSet(rules, cutoffs, thresholds, share)


def _rule(stored: dict[str, Any]) -> Rule:
    number, reason = _whole(stored["number"], "A rule's number", 10_000), stored["reason"]
    if number < 1:
        raise ValueError(f"Rules are numbered from 1, not {number}.")
    is_one_line = isinstance(reason, str) and reason.isprintable()
    if not is_one_line or not reason.strip() or len(reason) > LONGEST_REASON:
        raise ValueError(f"Rule {number} needs a reason of up to {LONGEST_REASON} characters.")
    if not 1 <= len(stored["conditions"]) <= MOST_CONDITIONS:
        raise ValueError(f"Rule {number} needs 1 to {MOST_CONDITIONS} conditions.")
    if not isinstance(stored["enabled"], bool):
        raise ValueError(f"Rule {number} needs “enabled” as true or false.")
    conditions = tuple(
        Condition.parse(str(one["feature"]), str(one["operator"]), str(one["value"]))
        for one in stored["conditions"]
    )
    points = _whole(stored["points"], f"The points of rule {number}", MOST_POINTS)
    return Rule(number, points, reason, conditions, stored["enabled"])


def _whole(value: Any, what: str, limit: int) -> int:
    if type(value) is not int or abs(value) > limit:
        raise ValueError(f"{what} must be a whole number from −{limit} to {limit}.")
    return value
