"""Checks on what is worked out for one series, made while it can still fail alone.

A database takes no infinity or NaN in JSON, and would refuse all the series saved with it.
"""

import json
from typing import Any, TypeVar

import numpy as np

from forecasting.arrays import Floats

T = TypeVar("T")

LARGEST = 1e100  # Squares of such numbers can still be added up.
TOO_LARGE = "The values are too large, or too far apart in size, to work with."


def is_too_large(values: Floats) -> bool:
    return bool((np.abs(values) > LARGEST).any())


def check_size(values: Floats) -> None:
    """Missing values are allowed."""
    if is_too_large(values):
        raise ValueError(TOO_LARGE)


def storable(found: T) -> T:
    try:
        json.dumps(found, allow_nan=False, default=_listed)
    except ValueError:
        raise ValueError(TOO_LARGE) from None
    return found


def _listed(array: Any) -> Any:
    check_size(array)
    return array.tolist()
