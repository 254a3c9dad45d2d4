from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import kendalltau

from forecasting.competitions import competition
from forecasting.engine import forecast_prepared
from forecasting.frequency import Frequency
from forecasting.knowledge import Direction
from forecasting.large_changes import Definition, Rule, Watch, Yardstick, came_true, signals_of
from forecasting.preparation.prepared import prepare
from forecasting.result import Component
from forecasting.roc import p_value, pauc, resampled_paucs
from forecasting.warning_trials import Evidence, trials_of

DOWN, UP = Direction.DOWN, Direction.UP
CUTOFFS = {"pauc_99": 2.33, "pauc_95": 1.65, "pauc_90": 1.28}
SERIES = prepare(np.array([10.0, 13, 12, 13]), Frequency.YEARLY)  # Changes: mean 1, deviation 2.


def test_a_change_is_measured_among_the_historys_changes_and_a_level_among_its_levels():
    assert Yardstick(SERIES, Watch()).z(np.array([10.0, 18])) == pytest.approx([-2, 2])
    assert Yardstick(SERIES, Watch(large=2)).limits(DOWN) == pytest.approx([10, 10])
    absolute = Yardstick(SERIES, Watch(Definition.ABSOLUTE))
    assert absolute.z(np.array([14.0])) == pytest.approx(2 / np.sqrt(2))


@pytest.mark.parametrize(
    ("rule", "fall", "rise"), [(Rule.ANY, 8, 20), (Rule.MOST, 12, 12), (Rule.ALL, 20, 8)]
)
def test_the_rule_picks_the_forecast_that_decides(rule, fall, rise):
    members = tuple(Component("", 0, np.full(2, value)) for value in (99.0, 20.0, 8.0))
    made = replace(forecast_prepared(SERIES, 2), point=np.full(2, 12.0), components=members)
    signals = signals_of(Yardstick(SERIES, Watch(rule=rule)), made)
    assert (signals[DOWN, 1].expected, signals[UP, 2].expected) == (fall, rise)
    assert signals[DOWN, 1].severity == pytest.approx((14 - fall) / 2)


def test_net_of_the_season_januarys_usual_fall_is_no_news():
    noise = np.random.default_rng(0).normal(0, 1, 60)
    series = prepare(np.tile([100.0] * 11 + [200], 5) + noise, Frequency.MONTHLY)
    plain, net = (Yardstick(series, Watch(net_of_season=net)) for net in (False, True))
    assert plain.z(np.array([100.0])) < -2
    assert abs(net.z(np.array([100.0]))) < 2
    assert net.z(net.limits(UP)) == pytest.approx([1.65, 1.65])


@pytest.fixture(scope="module")
def micro():
    """For each of M3's micro monthly series: its name, its yardstick and its next actual's z."""
    contests = [one for one in competition("M3", "monthly") if 1402 <= one.position <= 1875]
    sticks = [Yardstick(prepare(one.history, one.frequency), Watch()) for one in contests]
    actual = np.array([s.z(one.actual[:1])[0] for s, one in zip(sticks, contests, strict=True)])
    return [one.name for one in contests], sticks, actual


@pytest.fixture(scope="module")
def truths(micro):
    last = np.array([stick.last_z for stick in micro[1]])
    return {name: came_true(micro[2], last, DOWN, large) for name, large in CUTOFFS.items()}


@pytest.fixture(scope="module")
def submitted(micro, reference_data):
    """Each M3 entry's warning of a fall, one month ahead."""
    table = pd.read_csv(reference_data / "exceptions" / "m3_micro_monthly_forecasts.csv")
    wide = table.pivot(index="series", columns="method", values="step_1").loc[micro[0]]
    z = [s.z(row[:, None])[:, 0] for s, row in zip(micro[1], wide.to_numpy(), strict=True)]
    return dict(zip(wide.columns, -np.array(z).T, strict=True))


def test_the_micro_series_have_the_papers_true_falls(micro):
    assert [(micro[2] <= -large).sum() for large in (1.28, 1.65, 2.33)] == [110, 74, 24]


def test_all_sixty_published_areas_and_their_taus_are_reproduced(submitted, truths, reference_data):
    published = pd.read_csv(reference_data / "exceptions" / "published_pauc.csv", index_col=0)
    assert published[list(CUTOFFS)].size == 60
    for (name, true), tau in zip(truths.items(), (0.197, 0.464, 0.535), strict=True):
        areas = [pauc(submitted[method], true) for method in published.index]
        assert areas == pytest.approx(published[name].tolist(), abs=0.005)
        found = kendalltau(published.complexity_rank[1:], areas[1:]).statistic
        assert found == pytest.approx(tau, abs=0.03)


def test_the_bootstrap_agrees_with_the_paper_on_who_is_behind_theta(submitted, truths):
    draws = {m: resampled_paucs(z, truths["pauc_95"], np.arange(474)) for m, z in submitted.items()}
    assert p_value(draws["Theta"], draws["Holt"]) < 0.01  # The paper: 0.000.
    assert p_value(draws["Theta"], draws["ForecastPRO"]) == pytest.approx(0.374, abs=0.1)


def test_a_false_alarm_rate_set_on_earlier_origins_holds_on_later_ones(monkeypatch):
    monkeypatch.setattr("forecasting.warning_trials.COMPARED", ())  # The list uses none of them.
    contests = list(competition("M3", "monthly"))[::3]
    trials = np.array([
        trial
        for one in contests
        for trial in trials_of(
            one.history, one.frequency, Watch(), number=one.position, season_length=None
        )
    ])  # fmt: skip
    for direction in Direction:
        earlier, later = Evidence(trials[:, :, 0], Watch(), direction).curves()
        for promised in (0.05, 0.1):
            assert later.at(earlier.threshold_for(promised))[0] == pytest.approx(promised, abs=0.03)
