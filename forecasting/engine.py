"""One series in, one forecast out: choose the method, run it, bound it, add the intervals."""

from dataclasses import replace

import numpy as np

from forecasting.arrays import Floats
from forecasting.bounds import bounds_of
from forecasting.context import ALONE, MAX_HORIZON, Context
from forecasting.effects.restoring import with_effects
from forecasting.frequency import Frequency
from forecasting.intervals import Band, band_around
from forecasting.knowledge import NOTHING_STATED, Knowledge
from forecasting.methods.auto import FEWEST_TO_SMOOTH, auto
from forecasting.methods.catalogue import METHODS, Method
from forecasting.methods.fit import Fit
from forecasting.preparation.demand import Demand
from forecasting.preparation.prepared import Prepared, prepare
from forecasting.remarks import remarks_on
from forecasting.result import Component, Forecast

# With three values or fewer there are no errors to learn from: a guess, as a share of the level.
UNTESTED_REACH = np.array([[0.3], [0.6]])
BENCHMARKS = ("naive", "seasonal_naive", "naive2")  # Asked for by name, they know no effects.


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
    context: Context = ALONE,
) -> Forecast:
    """NaN is a missing value. Raises ValueError, with a sentence, if there is nothing else."""
    series = prepare(
        values, frequency, season_length=season_length, knowledge=knowledge, context=context
    )
    return forecast_prepared(series, horizon, method)


def forecast_prepared(
    series: Prepared, horizon: int, method: str = "auto", *, with_components: bool = True
) -> Forecast:
    """For a caller that also scores the series, and so has prepared it already."""
    check_request(horizon, method)
    if series.effects and method in BENCHMARKS:
        made = forecast_prepared(series.as_sold, horizon, method)
        return replace(made, explanation=f"{made.explanation} It ignores the known effects.")
    used = method_for(series, method)
    fit, bounds = used.run(series, horizon), bounds_of(series, horizon, literal=used.literal)
    path = bounds.plausible(fit.path)
    point, lo_80, hi_80, lo_95, hi_95 = bounds.restore(path, _band(series, fit, path, used))
    caveat = _caveat(series, asked=METHODS[method], used=used)
    remarks = [] if used.literal else remarks_on(series)
    components: tuple[Component, ...] = ()
    if fit.parts and with_components:
        titles, weights, paths = fit.parts
        components = tuple(map(Component, titles, weights.tolist(), bounds.points(paths)))
    made = Forecast(
        point,
        lo_80,
        hi_80,
        lo_95,
        hi_95,
        method=used.name,
        explanation=" ".join([fit.explanation or used.summary, *remarks, caveat]).strip(),
        components=components,
        rules=fit.rules,
        caveat=caveat,
    )
    if series.effects:
        return with_effects(made, series.effects, series.ceiling * series.unit)
    return made


def point_forecast(series: Prepared, horizon: int, method: str = "auto") -> Floats:
    """The same point forecast, without the cost of intervals."""
    series = series.as_sold if method in BENCHMARKS else series
    used = method_for(series, method)
    bounds = bounds_of(series, horizon, literal=used.literal)
    point = bounds.points(bounds.plausible(used.run(series, horizon).path))
    if series.effects:
        return np.minimum(point * series.effects.ahead(horizon), series.ceiling * series.unit)
    return point


def method_for(series: Prepared, name: str) -> Method:
    method = METHODS[name]
    return method if method.suits(series) else method_for(series, method.fallback)


def _band(series: Prepared, fit: Fit, path: Floats, used: Method) -> Band:
    is_in_season = series.demand is Demand.SEASONAL
    if series.observations < FEWEST_TO_SMOOTH and not is_in_season:
        y = series.filled if used.literal else series.base
        reach = (
            UNTESTED_REACH * max(abs(y[-1]), 3 * np.ptp(y)) * np.sqrt(np.arange(1, len(path) + 1))
        )
        return Band(reach, reach)
    if used.name == "auto":
        return band_around(fit, series)
    # Another method errs as `auto` does, and by its distance from `auto` on top.
    reference = auto(series, len(path))
    band = band_around(reference, series)
    factors = series.pattern_over(len(series), len(path)) if used.literal else 1.0
    distance = path - reference.path * factors
    return Band(np.hypot(band.below * factors, distance), np.hypot(band.above * factors, distance))


def _caveat(series: Prepared, *, asked: Method, used: Method) -> str:
    if used is not asked:
        if asked.cycles and series.season_length == 1:
            return f"There is no season, so {used.name} was used instead of {asked.name}."
        return f"The history is too short for {asked.name}, so {used.name} was used."
    if (
        used.uses_season
        and series.season_length > 1
        and not (series.has_two_cycles or (series.pattern and series.pattern.is_season))
    ):
        needed = f"{2 * series.season_length} {series.frequency.unit}s"
        return f"Seasonality was not used: it takes {needed} of history."
    return ""
