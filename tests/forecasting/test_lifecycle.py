import numpy as np
import pytest

from forecasting.lifecycle import Lifecycle
from forecasting.result import Forecast

NAN = np.nan


def test_a_forecast_follows_the_ramp_and_stops_at_the_end():
    flat = Forecast.of(np.repeat([90.0, 80, 100, 30, 150], 6))
    made = Lifecycle(launch=12, ramp=3, last=15).shaped(flat, origin=10)
    assert made.point == pytest.approx([0, 30, 60, 90, 90, 0])
    assert (made.hi_80[3], made.lo_95[3]) == (110, 0)
    assert made.baseline + sum(amounts for *_, amounts in made.effects) == pytest.approx(made.point)


def test_own_sales_rescale_the_inherited_history_the_more_the_longer_they_last():
    others = np.full(12, 100.0)
    own = np.array([NAN, NAN, *[40.0] * 10])
    levels = [Lifecycle(launch=2).inherited(0, own[:n], others[:n])[0] for n in (2, 4, 12)]
    assert levels == pytest.approx([100, (80 + 200) / 4, (400 + 200) / 12])


def test_a_successor_takes_in_what_its_predecessor_still_sells():
    own, old = np.array([NAN, NAN, 70, 100]), np.array([90, 95, 25, NAN])
    assert Lifecycle(launch=2, succeeds=True).inherited(0, own, old).tolist() == [90, 95, 95, 100]


def test_the_launch_is_the_first_sale_and_an_overdue_one_comes_next():
    planned = Lifecycle(launch=5)
    assert planned.as_it_went(3, np.array([0, 8.0, 9]), origin=5).launch == 4
    assert planned.as_it_went(3, np.zeros(4), origin=6).launch == 7
