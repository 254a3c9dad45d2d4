"""statsmodels' ARIMA, on request only: it is about a thousand times slower than `auto`."""

import threading
import warnings
from itertools import product

import numpy as np

from forecasting.kernels import TINY
from forecasting.methods.fit import Fit
from forecasting.preparation.prepared import Prepared

LATEST = 500
# Warning filters belong to the whole process, so two threads must not swap them at once.
_FILTERS = threading.Lock()


def arima(series: Prepared, horizon: int) -> Fit:
    """On the seasonally adjusted series: differenced if KPSS says so, then p and q by AICc."""
    from statsmodels.tsa.arima.model import ARIMA  # Takes a second to import.
    from statsmodels.tsa.stattools import kpss

    y = series.adjusted[-LATEST:]
    if np.diff(y).std() < TINY:  # An exact line leaves no errors to model.
        return Fit(series.reseasoned(y[-1] + (y[-1] - y[-2]) * np.arange(1, horizon + 1)))
    centre, spread = y.mean(), y.std()
    with _FILTERS, warnings.catch_warnings(action="ignore"):
        d = int(kpss(y, nlags=int(3 * np.sqrt(len(y)) / 13))[1] < 0.05)
        fits = {}
        for p, q, trend in product(range(3), range(2), ("n", "t") if d else ("c",)):
            try:
                fits[p, d, q, trend] = ARIMA(
                    (y - centre) / spread, order=(p, d, q), trend=trend
                ).fit()
            except np.linalg.LinAlgError:
                continue  # This order has no solution; the simplest ones always do.
    (p, d, q, trend), best = min(fits.items(), key=lambda pair: pair[1].aicc)
    drift = " with drift" if trend == "t" else ""
    return Fit(
        series.reseasoned(centre + spread * best.forecast(horizon)),
        f"ARIMA({p},{d},{q}){drift} fitted the seasonally adjusted history best.",
    )
