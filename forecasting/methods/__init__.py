"""The forecasting methods. `METHODS` names them all."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from forecasting.methods.catalogue import METHODS, Method

__all__ = ["METHODS", "Method"]


def __getattr__(name: str) -> Any:
    # On first use: the features need Holt's smoothing from here, and `rbf` needs the features.
    if name in __all__:
        return getattr(import_module("forecasting.methods.catalogue"), name)
    raise AttributeError(f"module 'forecasting.methods' has no attribute {name!r}")
