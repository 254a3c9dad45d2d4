import numpy as np
import pytest

from forecasting.knowledge import Direction
from forecasting.large_changes import Rule, Watch
from forecasting.warning_counts import Counts, Replay
from forecasting.warning_trials import COMPARED, Evidence

# The last change, the actual change, and the three forecasts' changes, all as z.
CASES = [
    (0, -2, 0, 0, -2),  # One forecast warns, rightly.
    (0, -1, -2, -2, -2),  # All warn, wrongly.
    (0, -2, 0, 0, 0),  # A fall that none saw.
    (0, 0, 0, 0, 0),
    (2, -2, -2, -2, -2),  # A return to normal that comes.
    (2, -3, 0, 0, 0),  # One that none saw.
]


@pytest.mark.parametrize(
    ("watch", "expected"),
    [
        (Watch(), Counts(warnings=30, come_true=20, missed=20)),
        (Watch(returns_apart=True), Counts(warnings=20, come_true=10, missed=10)),
        (Watch(rule=Rule.ALL, returns_apart=True), Counts(warnings=10, come_true=0, missed=20)),
    ],
)
def test_six_replayed_series_are_counted_as_listed_and_scaled_to_sixty(watch, expected):
    trials = np.array([[k, -3, *case, *[0] * len(COMPARED)] for k, case in enumerate(CASES)])
    assert Evidence(trials, watch, Direction.DOWN).replay().counts(1.28, series=60) == expected


def test_one_false_alarm_in_ten_ordinary_periods_can_be_most_of_the_list():
    counts = Replay(104, large=[2, 2, 2, 0], ordinary=[2] * 10 + [0] * 90).counts(2, series=104)
    assert (counts.warnings, counts.share_true, counts.share_missed) == (13, 3 / 13, 1 / 4)


def test_an_empty_list_has_no_share_that_comes_true():
    counts = Replay(2, large=[0], ordinary=[0]).counts(1, series=2)
    assert (counts.share_true, counts.share_missed) == (None, 1)
