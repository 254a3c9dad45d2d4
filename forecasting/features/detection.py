"""From statistics to verdicts, with a person's word above both."""

from typing import Any

from forecasting.features.features import Features
from forecasting.features.noise import is_quiet, usual_error
from forecasting.features.signals import LONG_RUN, Signals, signals_of
from forecasting.features.thresholds import DEFAULT_THRESHOLDS, Thresholds
from forecasting.forces import direction_of, force_direction
from forecasting.preparation.demand import Demand
from forecasting.preparation.prepared import Prepared


def describe(series: Prepared, thresholds: Thresholds = DEFAULT_THRESHOLDS) -> Features:
    knowledge = series.knowledge
    return Features(
        causal_forces=knowledge.causal_forces,
        cycles=knowledge.cycles,
        functional_form=knowledge.functional_form or series.form,
        **{
            "observations": series.observations,
            **verdicts(signals_of(series), thresholds),
            **knowledge.overruled,
        },
        frequency=series.frequency,
        force_direction=force_direction(series),
        intermittent=series.demand is Demand.INTERMITTENT,
        unusual_last=series.unusual_last,
        quiet=is_quiet(series),
        usual_error=usual_error(series),
    )


def verdicts(signals: Signals, thresholds: Thresholds) -> dict[str, Any]:
    return {
        "basic_trend": direction_of(signals.slope),
        "recent_trend": direction_of(signals.recent_slope),
        "significant_trend": signals.slope_t >= thresholds.trend_t,
        "changing_basic_trend": signals.slope_change > thresholds.slope_change
        and signals.slope_change_t > thresholds.slope_change_t,
        "unstable_recent_trend": signals.recent_scatter > thresholds.recent_scatter,
        "suspicious_pattern": signals.recent_changes > thresholds.recent_changes,
        "level_discontinuity": signals.step_size > thresholds.step_size,
        "recent_run_long": signals.run >= LONG_RUN,
        "near_previous_extreme": signals.extreme_share > thresholds.extreme_share,
        "trend_fit": round(signals.trend_fit, 9),
    }
