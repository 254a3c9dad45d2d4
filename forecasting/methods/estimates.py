"""From what smoothing gives to the expected value, or to the median.

Smoothing in logs, with spikes toned down, aims at the median of skewed demand and sums too low.
Smoothing in units aims at the mean, which is above most periods' demand.
"""

import numpy as np

from forecasting.arrays import Floats
from forecasting.frequency import Frequency
from forecasting.kernels import kernel
from forecasting.methods.members import Team
from forecasting.methods.scales import Scaled
from forecasting.preparation.cleaning import FEWEST_SPIKES
from forecasting.preparation.prepared import Prepared

SMEARING_ALPHAS = np.array([0.03, 0.1, 0.3, 0.6, 0.95])
MOST_SMEARING = 3.0
QUICK_LIFE, SLOW_LIFE = 6, 40  # Half-lives in periods, three times as long for days and hours.
NOISY = (
    0.15,
    0.4,
)  # Changes as a share of the level, between which the recent median gains weight.
MOST_WEIGHT = 0.85


def lift_to_the_mean(paths: Floats, members: Team, series: Prepared, logs: Scaled) -> None:
    smear = _smearing(logs.y, logs.season) if logs.in_logs else 1.0
    spikes = _share_of_spikes(series.base, series.spikes, series.in_logs) * series.never_negative
    _lift(paths, members.traits, smear, 1 + spikes)


@kernel
def _lift(paths: Floats, traits: Floats, of_logs: float, of_all: float) -> None:
    for k in range(len(paths)):
        for h in range(paths.shape[1]):
            paths[k, h] *= of_all * (of_logs if traits[k, 0] else 1.0)


@kernel
def _smearing(logs: Floats, season: Floats) -> float:
    """The mean over the geometric mean of single smoothing's errors (Duan 1983)."""
    n, least, best = len(logs), np.inf, 0.0
    adjusted, errors = np.empty(n), np.empty(n - 1)
    for t in range(n):
        adjusted[t] = logs[t] - season[t % len(season)]
    start = adjusted[:4].sum() / min(n, 4)
    for alpha in SMEARING_ALPHAS:
        level, squares = start, 0.0
        for t in range(1, n):
            squares += (adjusted[t] - level) ** 2
            level += alpha * (adjusted[t] - level)
        if squares < least:
            least, best = squares, alpha
    usual = adjusted[-SLOW_LIFE:].sum() / min(n, SLOW_LIFE)
    weights, centre, total = np.empty(n - 1), 0.0, 0.0
    for t in range(1, n):
        errors[t - 1] = adjusted[t] - start
        weights[t - 1] = np.exp(min(start - usual + 1, 0.0))  # Tiny values swing more than it does.
        centre += weights[t - 1] * errors[t - 1]
        start += best * errors[t - 1]
    centre /= weights.sum()
    for t in range(n - 1):
        total += weights[t] * np.exp(errors[t] - centre)
    return min(float(total / weights.sum()), MOST_SMEARING)


@kernel
def _share_of_spikes(base: Floats, spikes: Floats, in_logs: bool) -> float:
    """What the toned-down spikes add to the volume, where they keep coming."""
    added, count = 0.0, 0
    for t in range(len(base)):
        if spikes[t]:
            added += base[t] * np.expm1(spikes[t]) if in_logs else spikes[t]
            count += spikes[t] > 0
    return max(added / max(base.sum(), 1e-12), 0.0) if count >= FEWEST_SPIKES else 0.0


def toward_the_median(path: Floats, series: Prepared, scale: Scaled) -> Floats:
    """In noisy weeks and days, the median of the latest values is the better guess of the next."""
    level = max(float(series.base[-SLOW_LIFE:].mean()), 1e-12)
    noise = float(np.abs(np.diff(scale.adjusted[-2 * SLOW_LIFE :])).mean())
    noise /= 1.0 if scale.in_logs else level
    noise += 2 * float(np.abs(series.spikes[-2 * SLOW_LIFE :]).mean()) / (series.in_logs or level)
    weight = np.interp(noise, NOISY, (0.0, MOST_WEIGHT))
    if not weight or not series.never_negative:
        return path
    ahead = np.arange(len(scale.y), len(scale.y) + len(path)) % len(scale.season)
    middle = recent_median(scale.adjusted, series) + scale.season[ahead] + scale.long_season_ahead
    moved: Floats = path + weight * ((np.exp(middle) if scale.in_logs else middle) - path)
    return moved


def recent_median(y: Floats, series: Prepared) -> float:
    """With half the weight on the latest periods and half on the long run."""
    stretch = 3 if series.frequency in (Frequency.DAILY, Frequency.HOURLY) else 1
    age, order = np.arange(len(y))[::-1] / stretch, y.argsort()
    quick, slow = 0.5 ** (age / QUICK_LIFE), 0.5 ** (age / SLOW_LIFE)
    weights = np.cumsum((quick / quick.sum() + slow / slow.sum())[order])
    return float(y[order[min(int(weights.searchsorted(1.0)), len(y) - 1)]])
