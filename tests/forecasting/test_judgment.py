import numpy as np
import pytest

from forecasting.frequency import Frequency
from forecasting.judgment import CONFIDENCES, Calibration, discounted_estimate
from forecasting.knowledge import Form, Knowledge
from forecasting.preparation.prepared import prepare
from forecasting.preparation.season_free import SeasonFree


@pytest.mark.parametrize(("confidence", "estimate"), [(0.5, 100), (0.7, 104), (1, 110)])
def test_the_change_is_kept_in_proportion_to_the_confidence_above_half(confidence, estimate):
    assert discounted_estimate(last=100, change=10, confidence=confidence) == pytest.approx(
        estimate
    )


def test_without_a_record_people_are_taken_at_their_word():
    assert [Calibration.of([]).chance(level) for level in (60, 90)] == pytest.approx([0.6, 0.9])


def test_a_short_record_moves_the_chance_part_of_the_way():
    nine_of_ten = Calibration.of([(100, True)] * 9 + [(100, False)])
    assert nine_of_ten.chance(100) == pytest.approx((9 + 10) / 20)


def test_more_confidence_never_counts_for_less():
    record = Calibration.of([(60, True)] * 40 + [(90, False)] * 40)
    chances = [record.chance(level) for level in CONFIDENCES]
    assert chances == sorted(chances)
    assert min(chances) >= 0.5


def test_the_season_is_taken_out_for_judging_and_put_back_afterwards():
    values = np.tile([50.0, 100, 200, 100], 6)
    stated = Knowledge(functional_form=Form.MULTIPLICATIVE)
    plain = SeasonFree(prepare(values, Frequency.QUARTERLY, knowledge=stated))
    assert plain.values == pytest.approx(100, rel=0.01)
    assert plain.with_season(np.array([110.0])) == pytest.approx([55], rel=0.01)


def test_overconfidence_at_one_level_carries_to_those_above():
    half_right = Calibration.of([(80, True), (80, False)] * 10)
    # None of an edge of 20 × 0.3 was earned, beside the prior's 10 × 0.25, so 90% starts at 61.8%.
    # That is pooled with 70% (7 of 10) and 80% (18 of 30), which must not count for more.
    assert half_right.chance(90) == pytest.approx((7 + 18 + 6.18) / 50, abs=0.001)
