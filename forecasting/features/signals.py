"""The statistics behind the features. No threshold is applied here."""

from typing import NamedTuple

import numpy as np

from forecasting.arrays import Floats
from forecasting.kernels import TINY, kernel
from forecasting.methods.smoothing import HOLT_GRID, best_line
from forecasting.preparation.prepared import Prepared
from forecasting.statistics import fit_line, median, typical_change

FEWEST = 8  # With fewer values than this, no instability can be told from chance.
LONG_RUN = 6
CALM = 2.0  # Recent changes under this multiple of the earlier ones.
NEGLIGIBLE = 1e-6  # Of the series' mean size.
LARGEST_RATIO = 999.0  # Stands in for infinity, where a series has no noise to compare with.


class Signals(NamedTuple):
    slope: float
    slope_t: float
    trend_fit: float
    recent_slope: float
    slope_change: float
    slope_change_t: float
    recent_scatter: float
    recent_changes: float
    step_size: float
    step_at: int
    run: int
    extreme_share: float


def recent_window(count: int) -> int:
    """The last fifth of the series, but enough to draw a line through."""
    return min(count, max(6, count // 5))


def signals_of(series: Prepared) -> Signals:
    _, slope, _, error, fit = fit_line(series.adjusted)
    y = series.without_long_season()
    slope_t = min(abs(slope) / max(error, TINY), LARGEST_RATIO) if len(y) > 2 else 0.0
    trend = (slope, slope_t, max(fit, 0.0), best_line(y, HOLT_GRID)[1])
    if len(y) < FEWEST:
        return Signals(*trend, 0.0, 0.0, 0.0, 0.0, 0.0, 0, _last_run(y), 0.0)
    window = recent_window(len(y))
    rough = _with_recent_spikes(series, y, window)
    return Signals(
        *trend,
        *_slope_change(y),
        _recent_scatter(rough, window, series.in_logs),
        _recent_changes(_free_of_season(series, rough, window), window),
        *_largest_step(y, min(max(3, series.season_length // 2), 12)),
        _last_run(y),
        _extreme_share(y),
    )


def _with_recent_spikes(series: Prepared, y: Floats, window: int) -> Floats:
    """A lone spike in a calm stretch is an outlier. In company it is instability, and counts."""
    spikes = np.count_nonzero(series.spikes[-window:])
    if spikes == 0 or (spikes == 1 and _recent_changes(y, window) < CALM):
        return y
    return y + series.spikes


def _free_of_season(series: Prepared, y: Floats, window: int) -> Floats:
    """Changes over a season: indices from few cycles copy recent swings into the earlier ones."""
    lag = series.season_length
    return y[lag:] - y[:-lag] if lag > 1 and len(y) - window - lag >= max(lag, FEWEST) else y


@kernel
def _slope_change(y: Floats) -> tuple[float, float]:
    """How far the slopes differ between the halves and between the outer thirds: the weaker."""
    share, t = np.inf, np.inf
    for size in (len(y) // 2, max(3, len(y) // 3)):
        _, early, _, early_error, _ = fit_line(y[:size])
        _, late, _, late_error, _ = fit_line(y[len(y) - size :])
        apart = abs(late - early)
        share = min(share, apart / max(abs(early), abs(late), TINY))
        t = min(t, apart / max(np.sqrt(early_error**2 + late_error**2), TINY), LARGEST_RATIO)
    return share, t


@kernel
def _recent_scatter(y: Floats, window: int, in_logs: bool) -> float:
    """Against range plus level: by its range alone, a series that barely moves looks unstable."""
    recent, low, high = y[len(y) - window :], y[0], y[0]
    for value in y:
        low, high = min(low, value), max(high, value)
    level = 1.0 if in_logs else abs(recent.sum()) / window  # Logs are shares of the level.
    return float(fit_line(recent)[2] / max(high - low + level, NEGLIGIBLE))


@kernel
def _recent_changes(y: Floats, window: int) -> float:
    """The size of the recent changes against the earlier ones, both about the earlier mean."""
    split = max(len(y) - window + 1, 5)
    mean = (y[split - 1] - y[0]) / (split - 1)
    early, late = 0.0, 0.0
    for t in range(1, len(y)):
        if t < split:
            early += (y[t] - y[t - 1] - mean) ** 2 / (split - 2)
        else:
            late += (y[t] - y[t - 1] - mean) ** 2 / (len(y) - split)
    return float(min(np.sqrt(late / max(early, NEGLIGIBLE**2)), LARGEST_RATIO))


@kernel
def _largest_step(y: Floats, window: int) -> tuple[float, int]:
    """The largest jump that is still there in the periods after, in usual changes."""
    drift, spread = typical_change(y)
    largest, at = 0.0, 0
    for t in range(2, len(y) - 1):
        jump = y[t] - y[t - 1] - drift
        if abs(jump) > max(largest, NEGLIGIBLE):
            width = min(window, t, len(y) - t)
            lasting = median(y[t : t + width]) - median(y[t - width : t]) - drift * width
            size = min(abs(jump), abs(lasting)) if jump * lasting > 0 else 0.0
            if size > largest:
                largest, at = size, t
    return min(largest / spread, LARGEST_RATIO), at


@kernel
def _last_run(y: Floats) -> int:
    """How many of the latest changes share one sign."""
    run = 0
    for t in range(len(y) - 1, 0, -1):
        change = y[t] - y[t - 1]
        if abs(change) < TINY or change * (y[-1] - y[-2]) < 0:
            break
        run += 1
    return run


@kernel
def _extreme_share(y: Floats) -> float:
    """The last departure from the trend, against the largest earlier one on the same side."""
    intercept, slope, _, _, _ = fit_line(y)
    last, extreme = y[-1] - intercept - slope * (len(y) - 1), 0.0
    if abs(last) < NEGLIGIBLE:
        return 0.0
    for t in range(len(y) - 2):  # The period just before belongs to the same swing.
        extreme = max(extreme, (y[t] - intercept - slope * t) * last / abs(last))
    return float(min(abs(last) / max(extreme, TINY), LARGEST_RATIO))
