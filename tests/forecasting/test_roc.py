import numpy as np
import pytest

from forecasting.roc import Curve, p_value, pauc, resampled_paucs

SIGNALS = np.arange(12.0, 0, -1)
TRUTHS = np.array([True, False, True, *[False] * 9])


def test_the_area_is_the_share_caught_over_the_first_fifth_of_false_alarms():
    assert pauc(SIGNALS, TRUTHS) == pytest.approx(0.1 * 0.5 + 0.1 * 1)


def test_a_signal_that_never_varies_is_chance():
    assert pauc(np.zeros(12), TRUTHS) == pytest.approx(0.2 * 0.2 / 2)


def test_a_threshold_is_the_most_lenient_within_the_false_alarms():
    curve = Curve.of(SIGNALS, TRUTHS)
    assert [curve.threshold_for(share) for share in (0.05, 0.1, 0.2)] == [12, 10, 9]
    assert [curve.at(threshold) for threshold in (13, 11, 9.5)] == [(0, 0), (0.1, 0.5), (0.1, 1)]


def test_the_bootstrap_tells_a_real_signal_from_noise_but_not_from_itself():
    random = np.random.default_rng(3)
    truths, noise = random.random(300) < 0.2, random.normal(size=300)
    real, idle = (
        resampled_paucs(one, truths, np.arange(300)) for one in (noise + 2 * truths, noise)
    )
    assert (p_value(real, idle), p_value(real, real)) == (0, 1)
