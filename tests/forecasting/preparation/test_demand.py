import numpy as np
import pytest

from forecasting.preparation.demand import Demand, classify

STEADY = [5, 6, 7] * 6


@pytest.mark.parametrize(
    ("values", "season_length", "expected"),
    [
        pytest.param([0, 3, 0, 0, 1, 0, 2, 0, 0, 0, 4], 1, (Demand.INTERMITTENT, 0), id="sparse"),
        pytest.param([0] * 9 + [2] + [0] * 9, 1, (Demand.INTERMITTENT, 0), id="one sale"),
        pytest.param([*STEADY, 0, *STEADY], 1, (Demand.REGULAR, 0), id="one zero"),
        pytest.param([0] * 12 + STEADY, 1, (Demand.REGULAR, 12), id="late launch"),
        pytest.param(STEADY + [0] * 8, 1, (Demand.ENDED, 0), id="discontinued"),
        pytest.param([5, 6, 7, 6, 5, 0, 0] * 8, 7, (Demand.REGULAR, 0), id="closed at weekends"),
    ],
)
def test_zeros_are_told_apart_by_where_they_fall(values, season_length, expected):
    assert classify(np.array(values, dtype=float), season_length) == expected
