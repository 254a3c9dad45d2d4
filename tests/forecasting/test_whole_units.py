import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from forecasting.whole_units import rounded_along


def test_a_quarter_a_period_is_one_in_every_fourth():
    assert list(rounded_along(np.full(8, 0.25))) == [0, 1, 0, 0, 0, 1, 0, 0]


@given(st.lists(st.floats(0, 1e6), min_size=1, max_size=30), st.floats(0.01, 0.99))
def test_no_value_and_no_running_sum_moves_by_a_whole_unit(values, head_start):
    whole = rounded_along(np.array(values), head_start)
    assert (whole % 1 == 0).all()
    assert (whole >= 0).all()
    assert np.abs(np.cumsum(whole - values)).max() < 1
    assert np.abs(whole - values).max() <= 1
