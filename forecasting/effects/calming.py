"""No holiday is quite like its earlier ones, and what is left of it must not move the level."""

import numpy as np

from forecasting.arrays import Floats
from forecasting.effects.regression import smoothed_level, wandering_of
from forecasting.preparation.seasons import seasonal_indices

UNEVEN = 0.2  # How much the days around a holiday vary, as a share of its effect.
NEAR = 3
WANDERING = 0.1


def calmed(net: Floats, holidays: Floats, season_length: int) -> tuple[Floats, float]:
    """Daily `net`, drawn toward the level near holidays, whose effects are given in logs.

    Also the share of the noise's variance that is left, which intervals must make up for.
    """
    is_sale = net > 0
    if np.count_nonzero(is_sale) < 8 * season_length or (net == 0).mean() > 0.05:
        return net, 1.0
    logs = np.log(np.where(is_sale, net, np.nan))
    season = np.resize(seasonal_indices(logs, season_length), len(net))
    plain, weights = np.nan_to_num(logs - season), is_sale.astype(float)
    wandering, noise = wandering_of(plain, weights, WANDERING)
    padded = np.pad(np.abs(holidays), NEAR)
    nearby = np.lib.stride_tricks.sliding_window_view(padded, 2 * NEAR + 1).max(axis=1)
    weights /= 1 + (UNEVEN * nearby) ** 2 / max(noise, 1e-8)
    level = smoothed_level(plain, weights, wandering)
    calm = np.where(is_sale, net * np.exp((1 - weights) * (level - plain)), net)
    return calm, float((weights[is_sale] ** 2).mean())
