import json

import pytest

from scoring.comparison import differences
from scoring.exchange import from_json, to_json
from scoring.paper import PAPER_RULES


def exported():
    return json.loads(json.dumps(to_json(PAPER_RULES)))


def condition(feature, operator, value):
    return {"feature": feature, "operator": operator, "value": value}


def test_an_exported_rule_set_is_imported_unchanged():
    assert from_json(exported()) == PAPER_RULES


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"format": 3}, "has format 3"),
        ({"rules": []}, "1 to 50 rules"),
        ({"rules": "all"}, "not laid out"),
        ({"cutoffs": {}}, "lacks “yearly”"),
        ({"thresholds": {"trend_t": -1}}, "trend_t goes from 0 to 20"),
        ({"thresholds": {"trend_t": True}}, "trend_t goes from 0 to 20"),
    ],
)
def test_a_damaged_rule_set_is_refused_with_the_cause(changes, complaint):
    with pytest.raises(ValueError, match=complaint):
        from_json(exported() | changes)


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"number": 2}, "a number of its own"),
        ({"number": 0}, "numbered from 1"),
        ({"points": 2.5}, "whole number"),
        ({"reason": " "}, "needs a reason"),
        ({"enabled": "no"}, "true or false"),
        ({"conditions": []}, "1 to 10 conditions"),
        ({"conditions": [condition("to_json", "is", True)]}, "not a feature"),
        ({"conditions": [condition("cycles", "is above", True)]}, "goes with “is” or “is not”"),
    ],
)
def test_a_damaged_rule_is_refused_with_the_cause(changes, complaint):
    stored = exported()
    stored["rules"][0] |= changes
    with pytest.raises(ValueError, match=complaint):
        from_json(stored)


def test_an_edited_copy_is_compared_in_plain_words():
    stored = exported()
    stored["rules"][2] |= {"points": -25, "enabled": False}
    stored["rules"][11] |= {"number": 13}
    stored["cutoffs"]["yearly"] = 0
    stored["thresholds"]["trend_t"] = 3
    assert differences(PAPER_RULES, from_json(stored)) == [
        "Rule 3, “The recent trend is unstable”, goes from −20 to −25 points.",
        "Rule 3, “The recent trend is unstable”, is switched off.",
        "Rule 12, “The history is short”, is removed.",
        "Rule 13, “The history is short”, is added: −5 points when observations is below 13.",
        "The yearly cut-off goes from −10 to 0.",
        "“Clear trend: t-statistic of the slope” goes from 2 to 3.",
    ]
