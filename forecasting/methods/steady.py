"""The long-run level of a noisy series with large known effects."""

import numpy as np

from forecasting.arrays import Floats
from forecasting.frequency import Frequency
from forecasting.kernels import kernel
from forecasting.methods.estimates import NOISY, SLOW_LIFE
from forecasting.methods.scales import Scaled
from forecasting.preparation.prepared import Prepared

TITLE = "Long-run level, weighted by volume"
MOST_WEIGHT = 0.5
LARGE_EFFECTS = 0.3  # The spread of the factors, in logs, at which it has its whole weight.


def steady_level(series: Prepared, scale: Scaled, horizon: int) -> tuple[float, Floats]:
    """Its weight beside the smoothers, and its path.

    It is sales over the sum of their factors, so a promotion counts by its volume. The smoothers
    take it for one period like any other, and follow its luck.
    """
    if not series.effects or not series.never_negative:
        return 0.0, np.zeros(horizon)
    count, end = len(scale.y), series.offset + len(series)
    is_short = series.frequency in (Frequency.DAILY, Frequency.HOURLY)
    life = SLOW_LIFE * 3 if is_short else min(SLOW_LIFE, max(series.frequency.year, 4))
    plain = scale.adjusted
    if scale.in_logs == series.in_logs:
        plain += series.spikes[-count:]
    level, noise, spread = _weighted(
        np.exp(plain) if scale.in_logs else plain, series.effects.past[:end][-count:], life
    )
    weight = np.interp(noise, NOISY, (0.0, MOST_WEIGHT)) * min(spread / LARGE_EFFECTS, 1.0)
    season = scale.season[np.arange(count, count + horizon) % len(scale.season)]
    season += scale.long_season_ahead
    return float(weight), level * np.exp(season) if scale.in_logs else level + season


@kernel
def _weighted(y: Floats, factors: Floats, life: float) -> tuple[float, float, float]:
    """The level, the usual change as a share of it, and the spread of the factors in logs."""
    fading, weight = 0.5 ** (1 / life), 1.0
    sold = exposed = changes = logs = squares = weights = 0.0
    for t in range(len(y) - 1, -1, -1):
        sold, exposed = sold + weight * factors[t] * y[t], exposed + weight * factors[t]
        changes += weight * abs(y[t] - y[max(t - 1, 0)])
        log = np.log(max(factors[t], 0.1))
        logs, squares, weights = logs + weight * log, squares + weight * log**2, weights + weight
        weight *= fading
    level = sold / exposed
    spread = np.sqrt(max(squares / weights - (logs / weights) ** 2, 0.0))
    return level, changes / weights / max(level, 1e-12), spread
