"""Numbers as people read and type them."""

import math
import re
from typing import overload

import numpy as np

from forecasting.arrays import Floats

MISSING = "–"
_TYPED = re.compile(r"[+-]?(\d{1,3}(,\d{3})+|\d*)(\.\d*)?([eE][+-]?\d+)?")


def decimals_for(values: Floats | float) -> int:
    """Enough decimals for three significant digits of the typical value."""
    sizes = np.abs(np.atleast_1d(values))
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    if not sizes.size:
        return 0
    return min(12, max(0, 2 - math.floor(math.log10(np.median(sizes)))))


def format_number(value: float | None, decimals: int | None = None) -> str:
    if value is None or not math.isfinite(value):
        return MISSING
    if decimals is None:
        decimals = 0 if value == round(value) else decimals_for(value)
    return f"{value:z,.{decimals}f}".replace("-", "−")


def format_signed(value: float, decimals: int) -> str:
    return "+" * (round(value, decimals) > 0) + format_number(value, decimals)


def format_entered(value: float, decimals: int) -> str:
    """For a cell to edit: a number that looks typed as it is, and one worked out as rounded."""
    if math.isnan(value):
        return ""
    shown = next((one for one in range(decimals + 3) if round(value, one) == value), decimals)
    return format_number(value, shown)


def format_compact(value: float | None) -> str:
    """A number for a narrow column: 12,345 as it is, but 12.3M."""
    for size, suffix in ((1e12, "T"), (1e9, "B"), (1e6, "M")):
        if value is not None and size <= abs(value) < math.inf:
            return format_number(value / size, decimals_for(value / size)) + suffix
    return format_number(value)


def format_percent(share: float | None, decimals: int = 0, *, signed: bool = False) -> str:
    if share is None or not math.isfinite(share):
        return MISSING
    sign = "+" if signed and round(share * 100, decimals) > 0 else ""
    return f"{sign}{format_number(share * 100, decimals)}%"


def format_ratio(share: float | None, decimals: int = 0, *, signed: bool = False) -> str:
    """A percentage of something that may be next to nothing, where a huge one would say nothing."""
    if share is not None and 9.995 <= abs(share) < math.inf:
        return f"over {'+' * signed}999%" if share > 0 else "under −999%"
    return format_percent(share, decimals, signed=signed)


def parse_number(text: str) -> float:
    """Read back what `format_number` writes. `1,5` is refused rather than read as 15."""
    plain = text.strip().replace("−", "-")
    number = float(plain.replace(",", "")) if _TYPED.fullmatch(plain) else math.nan
    if not math.isfinite(number):
        raise ValueError(text)
    return number


@overload
def whole_number(text: str) -> int | None: ...
@overload
def whole_number(text: str, otherwise: int) -> int: ...
def whole_number(text: str, otherwise: int | None = None) -> int | None:
    """An id or a version from a request. With 18 digits at most, it fits either database."""
    return int(text) if re.fullmatch(r"[0-9]{1,18}", text) else otherwise
