import json
from dataclasses import replace

import numpy as np
import pytest

from forecasting.features.detection import describe
from forecasting.frequency import Frequency
from forecasting.preparation.prepared import prepare
from scoring.adaptive import ADAPTIVE_RULES
from scoring.calibration import suggest_points
from scoring.exchange import from_json, to_json
from scoring.label import Label
from scoring.paper import PAPER_RULES


def features_of(values, frequency=Frequency.MONTHLY):
    return describe(prepare(np.asarray(values, dtype=float), frequency))


NOISY = features_of(np.random.default_rng(0).lognormal(4, 0.4, 48))
# A hundred series that differ only in their usual error, from 1% to 100%.
ALIKE = [replace(NOISY, usual_error=percent / 100) for percent in range(1, 101)]


def complex_among(scores):
    return [at + 1 for at, score in enumerate(scores) if score.label is Label.COMPLEX]


@pytest.mark.parametrize(("share", "first"), [(0.33, 68), (0.1, 91)])
def test_the_share_with_the_largest_usual_errors_is_complex(share, first):
    assert complex_among(replace(ADAPTIVE_RULES, share=share).score_all(ALIKE)) == [
        *range(first, 101)
    ]


@pytest.mark.parametrize(
    ("percent", "last", "label"),
    [
        (61, "complex", "complex"),
        (58, "complex", "simple"),
        (74, "simple", "simple"),
        (77, "simple", "complex"),
    ],
)
def test_a_label_stays_until_the_series_is_eight_points_past_the_cut(percent, last, label):
    score = ADAPTIVE_RULES.score(ALIKE[percent - 1], ADAPTIVE_RULES.scale_of(ALIKE), Label(last))
    assert (score.label, score.remark == "kept from last cycle") == (label, label == last)


@pytest.mark.parametrize("frequency", Frequency)
@pytest.mark.parametrize("count", [1, 40])
def test_a_quiet_flat_series_is_simple_alone_and_among_its_like(frequency, count):
    noise = np.random.default_rng(1).normal(100, 2, (count, 30))
    scores = ADAPTIVE_RULES.score_all(
        [features_of(one, frequency) for one in (*noise, np.ones(30))]
    )
    assert complex_among(scores) == []


def test_where_most_series_are_quiet_half_of_the_others_are_complex():
    scores = ADAPTIVE_RULES.score_all(ALIKE[:20] + [features_of(np.ones(30))] * 80)
    assert complex_among(scores) == [*range(11, 21)]


def test_sparse_demand_is_ranked_like_any_other():
    sparse = [
        features_of(np.arange(60) % gap == 0)
        for gap in (5, 7, 9, 10, 11, 13, 14, 15, 17, 19, 21, 23)
    ]
    assert complex_among(PAPER_RULES.score_all(sparse)) == [*range(1, 13)]
    assert sparse[2].usual_error == pytest.approx(1.28 * 8**0.5)  # One month in nine has a sale.
    assert len(found := complex_among(ADAPTIVE_RULES.score_all(sparse))) == 4
    assert min(found) > 6


def test_only_a_cut_by_share_needs_the_second_format():
    stored = json.loads(json.dumps(to_json(ADAPTIVE_RULES)))
    assert (stored["format"], from_json(stored)) == (2, ADAPTIVE_RULES)
    assert (to_json(PAPER_RULES)["format"], "share" in to_json(PAPER_RULES)) == (1, False)
    with pytest.raises(ValueError, match="share that is complex"):
        from_json(stored | {"share": 33})


def test_weights_are_suggested_for_sparse_series_and_keep_the_share():
    sparse = [replace(one, intermittent=True) for one in ALIKE * 2]
    found = suggest_points(ADAPTIVE_RULES, sparse, np.array([one.usual_error for one in sparse]))
    assert (found.rule_set.share, found.suggested.ordering) == (0.33, 1)
