import numpy as np
import pytest

from forecasting.frequency import Frequency
from forecasting.preparation.cleaning import fill_gaps
from forecasting.preparation.prepared import prepare


def test_a_gap_is_filled_by_a_straight_line():
    assert fill_gaps(np.array([1, np.nan, np.nan, 7]), 1).tolist() == [1, 3, 5, 7]


def test_a_gap_at_a_seasonal_peak_is_filled_with_the_peak():
    values = np.tile([10.0, 10, 30, 10], 8)
    values[14] = np.nan
    assert fill_gaps(values, 4)[14] == pytest.approx(30, abs=0.5)


def test_a_spike_is_brought_back_to_its_neighbours():
    values = 100.0 + np.arange(20)
    values[9] = 400
    series = prepare(values, Frequency.YEARLY)
    assert series.outliers.tolist() == [9]
    assert series.cleaned[9] * series.unit == pytest.approx(109, abs=0.1)


def test_a_spike_every_december_is_no_outlier():
    values = np.tile([100.0] * 11 + [400], 4) + np.random.default_rng(0).normal(0, 1, 48)
    assert prepare(values, Frequency.MONTHLY).outliers.size == 0


def test_half_of_an_unusual_last_change_is_believed():
    series = prepare(np.array([0.0, 1, 2, 3, 4, 5, 6, 7, 8, 29]), Frequency.YEARLY)
    assert series.unusual_last
    assert series.adjusted[-1] * series.unit == pytest.approx(19)
