"""One series in, one forecast out: choose the method, run it, bound it, add the intervals."""

import numpy as np

from forecasting.arrays import Floats
from forecasting.frequency import Frequency
from forecasting.intervals import Band, band_around
from forecasting.knowledge import NOTHING_STATED, Knowledge
from forecasting.methods.auto import auto
from forecasting.methods.catalogue import METHODS, Method
from forecasting.methods.fit import Fit
from forecasting.preparation.prepared import Prepared, prepare
from forecasting.result import Component, Forecast

MAX_HORIZON = 1_000
# With three values or fewer there are no errors to learn from: a guess, as a share of the level.
UNTESTED_REACH = np.array([[0.3], [0.6]])


def check_request(horizon: int, method: str) -> None:
    if not 1 <= horizon <= MAX_HORIZON:
        raise ValueError(f"The horizon must be from 1 to {MAX_HORIZON:,}, not {horizon}.")
    if method not in METHODS:
        raise ValueError(f"There is no method “{method}”. Choose from {', '.join(METHODS)}.")


def forecast_series(
    values: Floats,
    horizon: int,
    frequency: Frequency,
    *,
    method: str = "auto",
    season_length: int | None = None,
    knowledge: Knowledge = NOTHING_STATED,
) -> Forecast:
    """NaN is a missing value. Raises ValueError, with a sentence, if there is nothing else."""
    series = prepare(values, frequency, season_length=season_length, knowledge=knowledge)
    return forecast_prepared(series, horizon, method)


def forecast_prepared(series: Prepared, horizon: int, method: str = "auto") -> Forecast:
    """For a caller that also scores the series, and so has prepared it already."""
    check_request(horizon, method)
    used = method_for(series, method)
    fit = used.run(series, horizon)
    floor, ceiling = _plausible(series, horizon)
    path = np.minimum(np.maximum(fit.path, floor), ceiling)
    band = _band(series, fit if used.name == "auto" else None, path)
    low = np.maximum(path - band.below, 0 if series.never_negative else -np.inf) * series.unit
    high = (path + band.above) * series.unit
    caveat = _caveat(series, asked=METHODS[method], used=used)
    return Forecast(
        path * series.unit,
        low[0],
        high[0],
        low[1],
        high[1],
        method=used.name,
        explanation=f"{fit.explanation or used.summary} {caveat}".strip(),
        components=tuple(
            Component(one.title, one.weight, np.maximum(one.point, floor) * series.unit)
            for one in fit.components
        ),
        rules=fit.rules,
        caveat=caveat,
    )


def point_forecast(series: Prepared, horizon: int, method: str = "auto") -> Floats:
    """The same point forecast, without the cost of intervals."""
    path = method_for(series, method).run(series, horizon).path
    return np.clip(path, *_plausible(series, horizon)) * series.unit


def method_for(series: Prepared, name: str) -> Method:
    method = METHODS[name]
    return method if method.suits(series) else method_for(series, method.fallback)


def _plausible(series: Prepared, horizon: int) -> tuple[Floats, Floats]:
    """Compound growth from a short or erratic history must not run away."""
    low, high = series.filled.min(), series.filled.max()
    room = (high - low) * (2 + np.arange(1, horizon + 1) * (3 / len(series)))
    return np.maximum(low - room, 0 if series.never_negative else -np.inf), high + room


def _band(series: Prepared, automatic: Fit | None, path: Floats) -> Band:
    if automatic:
        return band_around(automatic, series)
    if not METHODS["auto"].suits(series):
        size = max(abs(series.filled[-1]), 3 * np.ptp(series.filled))
        reach = UNTESTED_REACH * size * np.sqrt(np.arange(1, len(path) + 1))
        return Band(reach, reach)
    # Another method errs as `auto` does, and by its distance from `auto` on top.
    reference = auto(series, len(path))
    band, distance = band_around(reference, series), path - reference.path
    return Band(np.hypot(band.below, distance), np.hypot(band.above, distance))


def _caveat(series: Prepared, *, asked: Method, used: Method) -> str:
    if used is not asked:
        if asked.cycles and series.season_length == 1:
            return f"There is no season, so {used.name} was used instead of {asked.name}."
        return f"The history is too short for {asked.name}, so {used.name} was used."
    if used.uses_season and series.season_length > 1 and not series.has_two_cycles:
        needed = f"{2 * series.season_length} {series.frequency.unit}s"
        return f"Seasonality was not used: it takes {needed} of history."
    return ""
