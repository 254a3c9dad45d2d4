import numpy as np

from forecasting.backtesting import rolling_origins
from forecasting.frequency import Frequency
from forecasting.methods.catalogue import METHODS

QUICK = [name for name, method in METHODS.items() if not method.slow]


def test_the_origins_are_the_last_that_have_a_whole_horizon_of_actuals():
    trials = rolling_origins(np.arange(10.0), Frequency.YEARLY, horizon=3, origins=2)
    assert [(one.origin, one.actual.tolist()) for one in trials] == [(5, [6, 7, 8]), (6, [7, 8, 9])]


def test_a_short_series_has_fewer_origins():
    trials = rolling_origins(np.arange(4.0), Frequency.YEARLY, horizon=2, origins=9)
    assert [one.origin for one in trials] == [0, 1]


def test_nothing_after_the_origin_reaches_any_method():
    y = 100 + 20 * np.sin(np.arange(60) * np.pi / 6) + np.random.default_rng(3).normal(size=60)
    y[51] = np.nan  # A gap at the origin invites filling from the future.
    changed = np.concatenate([y[:52], [-1e6, 0, 1e9, np.nan] * 2])
    first, second = (
        next(rolling_origins(values, Frequency.MONTHLY, horizon=6, origins=3, methods=QUICK))
        for values in (y, changed)
    )
    assert first.origin == 51
    for method in QUICK:
        assert np.array_equal(first.forecasts[method], second.forecasts[method]), method
