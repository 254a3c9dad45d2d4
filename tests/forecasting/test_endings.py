import numpy as np
import pytest

from forecasting.endings import has_ended
from forecasting.frequency import Frequency

SUMMERS = np.array(([5.0] * 4 + [np.nan] * 8) * 2 + [5.0] * 4)


@pytest.mark.parametrize(
    ("values", "silence", "ended"),
    [(np.ones(24), 5, False), (np.ones(24), 6, True), (SUMMERS, 11, False), (SUMMERS, 12, True)],
)
def test_half_a_year_ends_a_steady_series_and_a_year_a_seasonal_one(values, silence, ended):
    assert has_ended(values, silence, Frequency.MONTHLY) is ended
