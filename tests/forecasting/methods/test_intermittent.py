import pytest

from forecasting import forecast

DEMAND = [0, 4, 0, 0, 0, 6]


@pytest.mark.parametrize(("method", "rate"), [("croston", 4.2 / 2.2), ("sba", 0.95 * 4.2 / 2.2)])
def test_the_rate_is_the_smoothed_size_over_the_smoothed_wait(method, rate):
    assert forecast(DEMAND, 2, "monthly", method=method).point == pytest.approx([rate, rate])


def test_croston_without_zeros_stays_near_the_values():
    assert 8 <= forecast([9, 9, 8, 8, 8], 1, "monthly", method="croston").point[0] <= 9


def test_tsb_fades_by_a_tenth_for_each_period_without_demand():
    earlier, later = (
        forecast(DEMAND * 20 + [0] * pause, 1, "monthly", method="tsb").point[0] for pause in (1, 3)
    )
    assert later / earlier == pytest.approx(0.81, abs=1e-4)


def test_imapa_is_near_the_rate_of_regular_sparse_demand():
    made = forecast([0, 0, 6] * 12, 1, "monthly", method="imapa")
    assert made.point[0] == pytest.approx(2, rel=0.1)


@pytest.mark.parametrize("weeks_since_a_burst", [0, 9])
def test_the_rate_of_orders_in_bursts_hardly_depends_on_where_the_history_ends(weeks_since_a_burst):
    quarter = [0.0] * 9 + [1.0] * 4
    made = forecast(quarter * 12 + [0.0] * weeks_since_a_burst, 52, "weekly")
    assert made.point.sum() == pytest.approx(16, rel=0.4)
