import numpy as np
import pytest
from statsmodels.tsa.seasonal import seasonal_decompose

from forecasting.preparation.seasons import long_season, seasonal_indices


@pytest.mark.parametrize("length", [7, 12])
def test_a_strong_season_matches_the_classical_decomposition(length):
    t = np.arange(6 * length)
    values = t + 50 * np.sin(2 * np.pi * t / length) + np.random.default_rng(0).normal(size=t.size)
    classical = seasonal_decompose(values, period=length).seasonal[:length]
    assert seasonal_indices(values, length) == pytest.approx(classical, abs=0.05)


def test_most_of_a_season_that_is_only_noise_is_shrunk_away():
    noises = np.random.default_rng(0).normal(size=(50, 60))
    ours = np.mean([seasonal_indices(noise, 12).var() for noise in noises])
    classical = np.mean([seasonal_decompose(noise, period=12).seasonal.var() for noise in noises])
    assert ours < classical / 4


def test_fewer_than_two_cycles_give_no_season():
    assert not seasonal_indices(np.array([1.0, 9, 1, 1, 1, 9, 1]), 4).any()


def test_a_long_season_continues_from_where_the_history_ends():
    wave = np.sin(2 * np.pi * np.arange(600 + 168) / 168)
    assert long_season(wave[:600], 168) == pytest.approx(wave[600:], abs=0.01)
