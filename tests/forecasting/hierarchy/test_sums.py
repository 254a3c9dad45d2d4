import numpy as np
import pytest
from numpy import nan

from forecasting.hierarchy.sums import summand, total_history, turnover


@pytest.mark.parametrize(
    ("values", "start", "ended", "expected"),
    [
        ([1, 2, 3, 4, 5, 6, 7], -1, False, [2, 3, 4, 5, 6]),
        ([2, nan, 6], 2, False, [0, 0, 2, 4, 6]),
        ([9, 1, 2, 6], 0, False, [9, 1, 2, 6, 3]),
        ([9, 1, 2, 6, nan, 1000], 0, False, [9, 1, 2, 6, 3]),
        ([9, 1], 0, True, [9, 1, 0, 0, 0]),
        ([9, 1], 7, False, [0, 0, 0, 0, 0]),
    ],
    ids=["cut", "launch and gap", "silence", "no look ahead", "ended", "not yet launched"],
)
def test_a_series_enters_its_total_with_nothing_missing(values, start, ended, expected):
    assert summand(np.array(values, float), start, 0, 4, has_ended=ended).tolist() == expected


@pytest.mark.parametrize(
    ("series", "expected"),
    [
        ([(0, [10, 20, 10, 20]), (2, [5, 10])], [15, 30, 15, 30]),
        ([(0, [10, 20, 10, 20]), (0, [0, 0, 5, 10])], [15, 30, 15, 30]),
        ([(0, [10, 20, 10, 20]), (0, [0, 5, 0, 5])], [10, 25, 10, 25]),
        ([(0, [10, 20, 10, 20]), (0, [5, 10])], [10, 20, 10, 20]),
        ([(0, [10, 10, 10, 10]), (0, [5, 5]), (2, [5, 5])], [15, 15, 15, 15]),
        ([(0, [7, 8]), (2, [9, 10])], [7, 8, 9, 10]),
        ([(0, [1, 2, 1, 2]), (2, [50, 50])], [nan, nan, 51, 52]),
        ([(0, [-1, 2, 1, 2]), (2, [5, 5])], [-1, 2, 6, 7]),
    ],
    ids=["joins", "after zeros", "sparse", "leaves", "swap", "successor", "dwarfed", "negative"],
)
def test_a_total_is_forecast_from_its_like_for_like_history(series, expected):
    summed, turnovers = (
        sum(
            part(np.array(values, float), start, 0, 3, has_ended=start + len(values) < 4)
            for start, values in series
        )
        for part in (summand, turnover)
    )
    assert total_history(summed, turnovers) == pytest.approx(expected, nan_ok=True)
