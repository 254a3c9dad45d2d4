import numpy as np
import pytest

from forecasting.hierarchy import reconciliation
from forecasting.hierarchy.reconciliation import pulled, pulled_again, reconcile, spread_of
from forecasting.result import Forecast

PAIR = np.arange(2)


def made(point, reach):
    point, reach = np.array(point, float), np.array(reach, float)
    lows = np.maximum(point - reach, 0), np.maximum(point - 2 * reach, 0)
    return Forecast(point, lows[0], point + reach, lows[1], point + 2 * reach, "auto", "")


def one_period(points, spreads, members, totals, total_spreads):
    p, w, t, v = (np.array(one, float) for one in (points, spreads, totals, total_spreads))
    return reconcile(p[:, None], w, members, t[:, None], v)[:, 0].tolist()


def test_it_is_the_textbooks_weighted_least_squares(monkeypatch):
    """(S'W⁻¹S)⁻¹S'W⁻¹y, as in Hyndman & Athanasopoulos, on crossed levels."""
    monkeypatch.setattr(reconciliation, "CELLS_AT_ONCE", 48)
    random, places = np.random.default_rng(1), np.arange(24)
    members = [places, *(places[places % n == k] for n in (2, 3, 6) for k in range(n))]
    summing = np.vstack([*(np.isin(places, one) for one in members), np.eye(24)])
    season = np.array([0.5, 1.0, 1.5])
    levels = summing @ random.uniform(20, 200, 24)
    base, spreads = np.outer(levels, season), levels * random.uniform(0.2, 0.6, len(levels))
    base[:12] *= random.uniform(0.95, 1.05, (12, 3))
    weighted = summing.T / spreads
    expected = np.linalg.solve(weighted @ summing, weighted @ base)
    found = reconcile(base[12:], spreads[12:], members, base[:12], spreads[:12])
    assert found == pytest.approx(expected, rel=1e-7)


def test_a_gap_is_shared_by_the_spreads_and_only_news_counts():
    shared = pytest.approx([101, 103])  # A gap of 8, in the parts 10 : 30 : 40.
    assert one_period([100, 100], [10, 30], [PAIR], [208], [40]) == shared
    members = [PAIR, PAIR, PAIR[::-1], PAIR[:1]]  # A failure, the total, a repeat and a series.
    assert one_period([100, 100], [10, 30], members, [np.nan, 208, 208, 105], [40] * 4) == shared
    assert one_period([-100, -100], [10, 30], [PAIR], [-208], [40]) == pytest.approx([-101, -103])
    assert one_period([100, 100], [0, 40], [PAIR], [208], [40]) == pytest.approx([100, 104])
    assert one_period([100, 100], [0, 0], [PAIR], [208], [0]) == [100, 100]


def test_a_total_that_missed_an_ending_hardly_moves_the_others():
    found = one_period([0, 100, 100], [0, 10, 10], [np.arange(3)], [1200], [20])
    assert found == pytest.approx([0, 100, 100], rel=0.01)


@pytest.mark.parametrize("seed", range(8))
def test_whatever_the_series_no_forecast_is_more_than_halved_or_doubled(seed):
    random = np.random.default_rng(seed)
    sizes = random.choice([0, 1e-9, 1, 1e3, -5], (40, 1))
    points = sizes * random.choice([0, 1, 2], (40, 5))
    points[0] = np.nan
    spreads = np.abs(sizes[:, 0]) * random.choice([0, 0.2, 30], 40)
    members = [np.flatnonzero(random.random(40) < share) for share in random.random(15)]
    totals = np.array([np.nansum(points[at], axis=0) for at in members])
    doubts = np.abs(totals).mean(axis=1) * random.choice([0, 0.1, 2], 15)
    agreed = reconcile(points, spreads, members, totals, doubts)
    assert agreed == pytest.approx(points, nan_ok=True)
    totals *= random.choice([0, 0.9, 1.1, 50], totals.shape)
    found = reconcile(points, spreads, members, totals, doubts)
    low, high = np.sort([points[1:] / 2, points[1:] * 2], axis=0)
    assert ((low <= found[1:]) & (found[1:] <= high)).all()
    huge = reconcile(
        points * 2.0**600, spreads * 2.0**600, members, totals * 2.0**600, doubts * 2.0**600
    )
    assert huge / 2.0**600 == pytest.approx(found, nan_ok=True)


def test_the_spread_comes_from_the_first_period_in_season():
    assert spread_of(made([10, 10], [2, 3])) == 4
    assert spread_of(made([0, 30, 30], [0, 3, 9])) == pytest.approx(6 * 20 / 30)
    assert spread_of(made([0, 0], [0, 0])) == 0


def test_intervals_move_with_the_point_and_stop_at_zero():
    moved = pulled(made([10, 10], [4, 4]), np.array([12.0, 5.0]))
    limits = [moved.lo_95, moved.lo_80, moved.point, moved.hi_80, moved.hi_95]
    assert np.transpose(limits).tolist() == [[4, 8, 12, 16, 20], [0, 1, 5, 9, 13]]


def test_a_period_that_may_sell_nothing_still_may_after_a_pull_upward():
    moved = pulled(made([4, 2], [2, 2]), np.array([5.0, 3.0]))  # From 0 and 2, and 0 and 0.
    assert np.transpose([moved.lo_95, moved.lo_80]).tolist() == [[0, 3], [0, 0]]


def test_a_series_forecast_again_keeps_its_factors_where_they_mean_something():
    own, before = np.array([20.0, 20, 20, 20, 0]), np.array([10, 0, -10, 1e-12, 10])
    point = np.array([11.0, 0, -12, 1, 11])
    assert pulled_again(own, before, point) == pytest.approx([22, 20, 20, 40, 0])
