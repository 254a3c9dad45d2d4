"""How far off a series' forecasts usually are, whatever the method and the horizon asked for."""

from math import sqrt

import numpy as np

from forecasting.intervals import SPARSE_WINDOW, seasonal_error, usual_half_width
from forecasting.preparation.demand import Demand
from forecasting.preparation.prepared import Prepared
from forecasting.statistics import mean_and_deviation

QUIET = 0.05
Z_80 = 1.28
UNTESTED = 0.5  # A guess, for a series too short to have made errors.
LARGEST = 99.0  # Stands in for infinity, for a series that hovers around zero.


def usual_error(series: Prepared) -> float:
    """The mean half-width of the 80% interval as a share of the level.

    For sparse demand, which has no level to speak of, it is that of a normal distribution with the
    recent periods' mean and deviation.
    """
    if series.demand is Demand.ENDED:
        return 0.0
    if len(series) < 3:
        return UNTESTED
    if series.demand is Demand.SEASONAL:
        reach, level = Z_80 * seasonal_error(series), 1.0
    elif series.demand is Demand.INTERMITTENT:
        recent = series.base[-max(SPARSE_WINDOW, 2 * series.season_length) :]
        reach, level = Z_80 * recent.std(), recent.mean()
        if not level:  # Nothing has sold for long, so one sale would be the whole of it.
            return Z_80 * sqrt(len(recent))
    else:
        reach = usual_half_width(series)
        level = (
            1.0 if series.in_logs else np.abs(series.base[-max(series.season_length, 3) :]).mean()
        )
    doubt = sqrt(1 - series.chance_of_resuming)
    return round(float(min(reach / max(level, 1e-12) + doubt, LARGEST)), 6)


def is_quiet(series: Prepared) -> bool:
    """Flat and with little noise, or ended. A few values cannot show that."""
    if series.demand is Demand.ENDED:
        return True
    mean, deviation = mean_and_deviation(series.filled)
    return series.observations >= 8 and deviation <= QUIET * abs(mean)
