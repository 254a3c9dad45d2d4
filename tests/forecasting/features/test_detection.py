import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import linregress

from forecasting.features.detection import describe
from forecasting.features.features import Features
from forecasting.features.thresholds import Thresholds
from forecasting.frequency import BASIC, Frequency
from forecasting.knowledge import CausalForces, Direction, Form, Knowledge
from forecasting.preparation.prepared import prepare

LENGTHS = dict(zip(BASIC, (25, 48, 96, 208, 1_100, 1_000), strict=True))
DRAWS = 40
INSTABILITIES = (
    "changing_basic_trend",
    "unstable_recent_trend",
    "suspicious_pattern",
    "level_discontinuity",
)


def features_of(values, frequency=Frequency.YEARLY, **stated):
    values = np.array(values, dtype=float)
    return describe(prepare(values, frequency, knowledge=Knowledge(**stated)))


def rising(progress, noise):
    return 100 + 100 * progress + 2 * noise


def flat(progress, noise):
    return 100 + 2 * noise


def swinging_lately(progress, noise):
    swings = 35 * np.sin(2.2 * np.arange(len(progress)))
    return rising(progress, noise) + swings * (progress > 0.8)


def stepped(progress, noise):
    return rising(progress, noise) + 60 * (progress > 0.6)


def reversed_midway(progress, noise):
    return 200 - 150 * abs(progress - 0.5) + 2 * noise


def share_with(feature, shape, frequency):
    """Of many seasonal series of this shape, how many show the feature."""
    count = LENGTHS[frequency]
    angle = 2 * np.pi * np.arange(count)
    season = 1 + 0.2 * np.sin(angle / frequency.season_length)
    if frequency in (Frequency.DAILY, Frequency.HOURLY):
        season *= 1 + 0.3 * np.sin(angle / frequency.long_season_length)
    noises = np.random.default_rng(0).normal(size=(DRAWS, count))
    series = (shape(np.linspace(0, 1, count), noise) * season for noise in noises)
    return np.mean([getattr(features_of(values, frequency), feature) for values in series])


@pytest.mark.parametrize("frequency", BASIC)
@pytest.mark.parametrize(
    ("feature", "shape"),
    [
        ("significant_trend", rising),
        ("changing_basic_trend", reversed_midway),
        ("unstable_recent_trend", swinging_lately),
        ("suspicious_pattern", swinging_lately),
        ("level_discontinuity", stepped),
    ],
)
def test_a_planted_feature_is_found_nine_times_in_ten(feature, shape, frequency):
    assert share_with(feature, shape, frequency) >= 0.9


@pytest.mark.parametrize("frequency", BASIC)
@pytest.mark.parametrize("shape", [rising, flat])
@pytest.mark.parametrize("feature", INSTABILITIES)
def test_a_clean_series_raises_a_false_alarm_once_in_twenty_at_most(feature, shape, frequency):
    assert share_with(feature, shape, frequency) <= 0.05


@pytest.mark.parametrize("feature", ["significant_trend", "recent_run_long"])
def test_noise_seldom_passes_for_a_trend_or_a_run(feature):
    assert share_with(feature, flat, Frequency.YEARLY) <= 0.15


@pytest.mark.parametrize("at", [15, 22])
def test_a_lone_spike_is_neither_a_step_nor_instability(at):
    values = rising(np.linspace(0, 1, 25), np.random.default_rng(0).normal(size=25))
    values[at] += 60
    assert not any(getattr(features_of(values), name) for name in INSTABILITIES)


def test_a_late_downturn_turns_the_recent_trend_but_not_the_basic_one():
    found = features_of([*range(10, 210, 10), 190, 180, 170, 160, 150, 140])
    assert (found.basic_trend, found.recent_trend) == (Direction.UP, Direction.DOWN)
    assert found.trends_conflict


def test_six_changes_one_way_are_a_long_run_and_five_are_not():
    assert features_of([3, 2, 3, 2, 3, 4, 5, 6, 7, 8]).recent_run_long
    assert not features_of([2, 3, 2, 3, 2, 3, 4, 5, 6, 7]).recent_run_long


def test_a_wave_is_near_an_extreme_at_its_crest_and_not_on_the_way_up():
    wave = 100 + 10 * np.cos(2 * np.pi * np.arange(25) / 12)
    assert features_of(wave).near_previous_extreme
    assert not features_of(wave[:-3]).near_previous_extreme


def test_the_trend_fit_is_the_r_squared_of_the_regression_on_time():
    values = [12, 15, 14, 18, 17, 21, 19, 24, 23, 25]
    expected = linregress(range(10), values).rvalue ** 2
    assert features_of(values, functional_form=Form.ADDITIVE).trend_fit == pytest.approx(expected)


@pytest.mark.parametrize(
    ("stated", "direction"),
    [
        ({"causal_forces": CausalForces.UNKNOWN}, None),
        ({"causal_forces": CausalForces.GROWTH}, Direction.UP),
        ({"causal_forces": CausalForces.DECAY}, Direction.DOWN),
        ({"causal_forces": CausalForces.SUPPORTING}, Direction.UP),
        ({"causal_forces": CausalForces.OPPOSING}, Direction.DOWN),
        ({"causal_forces": CausalForces.REGRESSING}, Direction.DOWN),
        ({"causal_forces": CausalForces.REGRESSING, "mean": 99}, Direction.UP),
    ],
)
def test_a_rising_series_conflicts_with_forces_that_point_down(stated, direction):
    found = features_of(range(1, 21), **stated)
    assert found.force_direction is direction
    assert found.trends_conflict is (direction is Direction.DOWN)


def test_a_person_has_the_last_word():
    assert not features_of(range(1, 21), overruled={"significant_trend": False}).significant_trend


def test_a_stricter_threshold_withdraws_a_feature():
    series = prepare(np.array([12.0, 15, 14, 18, 17, 21, 19, 24, 23, 25]), Frequency.YEARLY)
    assert describe(series).significant_trend
    assert not describe(series, Thresholds(trend_t=20)).significant_trend


@pytest.mark.parametrize("frequency", BASIC)
@pytest.mark.parametrize("values", [[1] * 20, [0] * 20, [-3] * 20, [5], [5, 9], [5, 9, 2]])
def test_constant_and_tiny_series_show_no_instability(values, frequency):
    found = features_of(values, frequency)
    assert not any(getattr(found, name) for name in INSTABILITIES)
    assert found.observations == len(values)


def test_a_step_is_found_among_a_hundred_thousand_hours():
    values = stepped(np.linspace(0, 1, 100_000), np.random.default_rng(0).normal(size=100_000))
    assert features_of(values, Frequency.HOURLY).level_discontinuity


@given(
    st.lists(st.integers(-20, 500) | st.just(0) | st.just(np.nan), max_size=60),
    st.sampled_from(Frequency),
    st.sampled_from([1e9, 1e-6]),
)
def test_features_do_not_depend_on_the_units(later, frequency, factor):
    values = np.array([7, *later], dtype=float)
    plain, scaled = features_of(values, frequency), features_of(values * factor, frequency)
    assert scaled.trend_fit == pytest.approx(plain.trend_fit, abs=1e-6)
    assert replace(scaled, trend_fit=plain.trend_fit) == plain


def test_stored_features_come_back_able_to_tell_a_conflict():
    found = features_of(range(1, 21), causal_forces=CausalForces.GROWTH)
    restored = Features.from_json(json.loads(json.dumps(found.to_json())))
    assert restored == found
    assert not restored.trends_conflict
