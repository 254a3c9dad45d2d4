import pytest

from forecasting.knowledge import CausalForces, Form, Knowledge


def test_statements_are_read_in_any_case_and_the_rest_overrule_features():
    stated = {
        "causal_forces": " Regressing",
        "mean": "40",
        "cycles": "yes",
        "functional_form": "additive",
        "level_discontinuity": "FALSE",
        "trend_fit": "0.5",
    }
    assert Knowledge.from_text(stated, relevant_from=3) == Knowledge(
        causal_forces=CausalForces.REGRESSING,
        mean=40,
        cycles=True,
        functional_form=Form.ADDITIVE,
        relevant_from=3,
        overruled={"level_discontinuity": False, "trend_fit": 0.5},
    )


@pytest.mark.parametrize(
    ("name", "text", "remedy"),
    [
        ("forces", "growth", "not a feature. They are: causal_forces"),
        ("causal_forces", "up", "takes unknown, growth, decay"),
        ("cycles", "maybe", "takes true, false"),
        ("trend_fit", "1.5", "from 0 to 1"),
        ("observations", "2.5", "whole number"),
        ("mean", "nan", "takes a number"),
    ],
)
def test_a_bad_statement_is_refused_with_what_would_do(name, text, remedy):
    with pytest.raises(ValueError, match=remedy):
        Knowledge.from_text({name: text})
