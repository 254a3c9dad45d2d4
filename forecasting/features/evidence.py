"""Why each feature has its value, in words, and which periods a chart should point at."""

from dataclasses import dataclass

import numpy as np

from forecasting.arrays import Floats
from forecasting.features.detection import describe
from forecasting.features.signals import FEWEST, LONG_RUN, Signals, recent_window, signals_of
from forecasting.features.thresholds import DEFAULT_THRESHOLDS, Thresholds
from forecasting.knowledge import FEATURES, CausalForces, Feature, Value
from forecasting.preparation.prepared import Prepared
from forecasting.statistics import fit_line


@dataclass(frozen=True)
class Evidence:
    feature: Feature
    value: Value
    stated: bool
    sentence: str  # With the statistic and its threshold. Still given when a person overruled it.
    span: tuple[int, int] | None  # First and last position in the given values, if it is present.
    statistic: float | None  # Both None for a feature that no threshold decides.
    threshold: float | None


@dataclass(frozen=True)
class Overlay:
    """What a chart draws over the given values, in their units. NaN where they were left out."""

    cleaned: Floats  # Gaps filled and outliers tempered; the season is kept.
    trend: Floats


def evidence_for(series: Prepared, thresholds: Thresholds = DEFAULT_THRESHOLDS) -> list[Evidence]:
    features = describe(series, thresholds)
    signals = signals_of(series)
    knowledge = series.knowledge
    sentences = _trend_sentences(series, signals, thresholds)
    for name, sentence in _instability_sentences(signals, thresholds).items():
        sentences[name] = sentence if len(series) >= FEWEST else "Too few values to tell."
    stated = {
        "causal_forces": knowledge.causal_forces is not CausalForces.UNKNOWN,
        "cycles": knowledge.cycles,
        "functional_form": knowledge.functional_form is not None,
    } | dict.fromkeys(knowledge.overruled, True)
    spans, tests = _spans(series, signals), _tests(signals, thresholds)
    return [
        Evidence(
            feature,
            value := getattr(features, name),
            stated.get(name, False),
            sentences[name],
            spans.get(name) if value is True else None,
            *tests.get(name, (None, None)),
        )
        for name, feature in FEATURES.items()
    ]


def trend_line(series: Prepared) -> Floats:
    """The long-term trend in the series' own units, from `series.offset` on."""
    intercept, slope, *_ = fit_line(series.adjusted)
    return (
        series.from_working_scale(intercept + slope * np.arange(len(series), dtype=float))
        * series.unit
    )


def overlay_for(series: Prepared) -> Overlay:
    left_out = np.full(series.offset, np.nan)
    return Overlay(
        cleaned=np.concatenate([left_out, series.cleaned * series.unit]),
        trend=np.concatenate([left_out, trend_line(series)]),
    )


def _tests(signals: Signals, limits: Thresholds) -> dict[str, tuple[float, float]]:
    return {
        "significant_trend": (signals.slope_t, limits.trend_t),
        "changing_basic_trend": (signals.slope_change, limits.slope_change),
        "unstable_recent_trend": (signals.recent_scatter, limits.recent_scatter),
        "suspicious_pattern": (signals.recent_changes, limits.recent_changes),
        "level_discontinuity": (signals.step_size, limits.step_size),
        "recent_run_long": (signals.run, LONG_RUN),
        "near_previous_extreme": (signals.extreme_share, limits.extreme_share),
    }


def _trend_sentences(series: Prepared, signals: Signals, limits: Thresholds) -> dict[str, str]:
    def pace(slope: float) -> str:
        size = abs(np.expm1(slope)) if series.in_logs else abs(slope) * series.unit
        if size < 0.0005 * (1 if series.in_logs else series.unit):
            return "is flat"
        amount = f"{size:.1%}" if series.in_logs else _amount(size)
        return f"{'falls' if slope < 0 else 'rises'} by {amount} a {series.frequency.unit}"

    if not series.allows_logs:
        form = "Values at or near zero, or below it, rule out changes in percent."
    elif series.knowledge.functional_form:
        form = f"The series is taken to change in {'percent' if series.in_logs else 'units'}."
    elif series.in_logs:
        form = "Its changes are about as steady in percent as in units, or steadier."
    else:
        form = "Its changes are steadier in units than in percent."
    return {
        "causal_forces": "Only a person can say what drives the series.",
        "cycles": "Only a person can say whether it swings over several years.",
        "functional_form": form,
        "basic_trend": f"A line through the whole history {pace(signals.slope)}.",
        "recent_trend": f"Lately it {pace(signals.recent_slope)}.",
        "significant_trend": f"The slope is {signals.slope_t:.1f} times its uncertainty; "
        f"{limits.trend_t:g} counts as clear.",
        "recent_run_long": f"Its latest run of changes in one direction is {signals.run} long; "
        f"{LONG_RUN} counts as long.",
        "trend_fit": f"The trend explains {signals.trend_fit:.0%} of the variation.",
        "observations": f"The number of values used is {series.observations:,}.",
    }


def _amount(size: float) -> str:
    return (
        f"{size:,.0f}"
        if size > 99
        else np.format_float_positional(size, 3, fractional=False, trim="-")
    )


def _instability_sentences(signals: Signals, limits: Thresholds) -> dict[str, str]:
    return {
        "changing_basic_trend": f"Early and late slopes differ by {signals.slope_change:.0%} of "
        f"the steeper, {signals.slope_change_t:.1f} times their uncertainty; the limits "
        f"are {limits.slope_change:.0%} and {limits.slope_change_t:g}.",
        "unstable_recent_trend": f"Recent values stray from their trend by "
        f"{signals.recent_scatter:.1%} of range plus level; "
        f"the limit is {limits.recent_scatter:.1%}.",
        "suspicious_pattern": f"Recent changes are {signals.recent_changes:.1f} times the earlier "
        f"ones; the limit is {limits.recent_changes:g}.",
        "level_discontinuity": f"The largest lasting jump is {signals.step_size:.1f} times the "
        f"usual change; the limit is {limits.step_size:g}.",
        "near_previous_extreme": f"The last value is {signals.extreme_share:.1f} times as far "
        f"from the trend as the earlier extreme; the limit is {limits.extreme_share:g}.",
    }


def _spans(series: Prepared, signals: Signals) -> dict[str, tuple[int, int]]:
    last = series.offset + len(series) - 1
    recent = (last + 1 - recent_window(len(series)), last)
    step = series.offset + signals.step_at
    return {
        "changing_basic_trend": (series.offset + len(series) // 2,) * 2,
        "unstable_recent_trend": recent,
        "suspicious_pattern": recent,
        "level_discontinuity": (step, step),
        "recent_run_long": (last - min(signals.run, len(series) - 1), last),
        "near_previous_extreme": (last, last),
    }
