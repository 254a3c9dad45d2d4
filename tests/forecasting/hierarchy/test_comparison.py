from dataclasses import replace

import numpy as np
import pytest

from forecasting.borrowing.groups import EVERYTHING, Member
from forecasting.frequency import Frequency
from forecasting.hierarchy.comparison import merged, scale_of, tally_levels
from forecasting.hierarchy.dataset import Dataset
from forecasting.hierarchy.levels import Total


def test_errors_are_tallied_by_level_without_the_periods_that_have_no_actual():
    once = tally_levels(
        actual=np.array([[10, 10], [20, np.nan]]),
        own=np.array([[12.0, 14], [16, 99]]),
        reconciled=np.array([[11.0, 11], [19, 99]]),
        scales=np.array([1.0, 4]),
        totals=[Total((), (), np.arange(2))],
        total_scales=np.array([2.0]),
    )
    twice = merged([once, once])
    assert (twice[()].count, twice[None].count) == (2, 4)
    assert twice[()].mase == pytest.approx([(2 + 4) / 2 / 2, (0 + 1) / 2 / 2])
    assert twice[None].mase == pytest.approx([(3 / 1 + 4 / 4) / 2, (1 / 1 + 1 / 4) / 2])
    assert twice[()].bias == pytest.approx([2 / 40, 1 / 40])
    assert scale_of(np.array([1, 5, 2, np.nan, 5]), 2) == 2


def test_a_past_origin_sees_nothing_that_came_after_it():
    random, season = np.random.default_rng(0), 2 + np.sin(np.arange(48) * np.pi / 6)
    values = 50 * season * random.uniform(0.9, 1.1, (6, 48))
    values[1, 33:37] = np.nan
    starts = [0, 0, 0, 0, 30, 40]
    whole = [Member([EVERYTHING], at, row[at:]) for at, row in zip(starts, values, strict=True)]
    whole[4] = replace(whole[4], values=whole[4].values[:5])  # Young, and silent at the origin.
    cut = [replace(one, values=one.values[: max(36 - one.start, 0)]) for one in whole]
    top = [Total((), (), np.arange(6))]
    (seen, positions, _), (blind, _, _) = (
        Dataset(members, top, Frequency.MONTHLY).forecasts(35, 6) for members in (whole, cut)
    )
    assert positions == [0, 1, 2, 3, 4]
    assert seen.reconciled.tolist() == blind.reconciled.tolist() != seen.points.tolist()
