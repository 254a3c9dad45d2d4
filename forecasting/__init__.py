"""Forecasting with arrays in and arrays out. What this module names is the public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from forecasting.api import Forecast, backtest, forecast, forecast_frame

__all__ = ["Forecast", "backtest", "forecast", "forecast_frame"]


def __getattr__(name: str) -> Any:
    # On first use, so that the file reader can import `forecasting.frequency` without numba.
    if name in __all__:
        return getattr(import_module("forecasting.api"), name)
    raise AttributeError(f"module 'forecasting' has no attribute {name!r}")
