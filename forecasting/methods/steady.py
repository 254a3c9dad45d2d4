"""The long-run level of a noisy series with large known effects."""

import numpy as np

from forecasting.arrays import Floats
from forecasting.frequency import Frequency
from forecasting.kernels import kernel
from forecasting.methods.estimates import NOISY, SLOW_LIFE
from forecasting.methods.scales import Scaled
from forecasting.preparation.prepared import Prepared

TITLE = "Long-run level, weighted by volume"
MOST_WEIGHT = 0.75
DAILY_LIFE = 90
LARGE_EFFECTS = 0.3  # The spread of the factors, in logs, at which it has its whole weight.
# A long season's spread, between which it comes to be trusted. Less may be past promotions' luck.
CLEAR_SEASON = (0.15, 0.3)


def steady_level(series: Prepared, scale: Scaled, horizon: int) -> tuple[float, Floats]:
    """Its weight beside the smoothers, and its path.

    Smoothers take a promotion for one period like any other, and follow its luck. Here the memory
    is long, and a period counts by the root of its factor.
    """
    if not series.effects or not series.never_negative:
        return 0.0, np.zeros(horizon)
    count = len(scale.y)
    y, spikes = series.base[-count:], series.spikes[-count:]
    seasons = _seasons(y, scale, horizon)
    y = y * np.exp(spikes) if series.in_logs else y + spikes
    is_short = series.frequency in (Frequency.DAILY, Frequency.HOURLY)
    life = DAILY_LIFE if is_short else min(SLOW_LIFE, max(series.frequency.year, 4))
    level, noise, spread = _weighted(y, seasons, series.effects.past[-count:], life)
    weight = np.interp(noise, NOISY, (0.0, MOST_WEIGHT)) * min(spread / LARGE_EFFECTS, 1.0)
    return float(weight), level * seasons[count:]


def _seasons(y: Floats, scale: Scaled, horizon: int) -> Floats:
    """As factors, over the history and the horizon."""
    size = 1.0 if scale.in_logs else max(float(y.mean()), 1e-12)
    short = scale.season[np.arange(len(y) + horizon) % len(scale.season)] / size
    past = (np.log(y) if scale.in_logs else y) - scale.y
    long = np.append(past, scale.long_season_ahead) / size
    long *= np.interp(long.std(), CLEAR_SEASON, (0.0, 1.0))
    if scale.in_logs:
        return np.asarray(np.exp(short + long))
    return np.asarray(np.maximum(1 + short, 0.05) * np.maximum(1 + long, 0.05))


@kernel
def _weighted(
    y: Floats, seasons: Floats, factors: Floats, life: float
) -> tuple[float, float, float]:
    """The level, the usual change as a share of it, and the spread of the factors in logs."""
    fading, weight = 0.5 ** (1 / life), 1.0
    sold = exposed = changes = logs = squares = weights = 0.0
    for t in range(len(y) - 1, -1, -1):
        volume, before = weight * np.sqrt(factors[t]), max(t - 1, 0)
        sold, exposed = sold + volume * y[t], exposed + volume * seasons[t]
        changes += weight * abs(y[t] / seasons[t] - y[before] / seasons[before])
        log = np.log(max(factors[t], 0.1))
        logs, squares, weights = logs + weight * log, squares + weight * log**2, weights + weight
        weight *= fading
    level = sold / max(exposed, 1e-300)
    spread = np.sqrt(max(squares / weights - (logs / weights) ** 2, 0.0))
    return level, changes / weights / max(level, 1e-12), spread
