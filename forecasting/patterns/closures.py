"""Weekdays, hours or months in which a series never sells, though it sells in the others."""

import numpy as np

from forecasting.arrays import Floats
from forecasting.frequency import Frequency
from forecasting.patterns.pattern import Pattern, periods_covered

LATEST_CYCLES = 26
USUALLY = 0.85  # A few Sundays before Christmas do not open the shop on Sundays.
CHANCE = 0.005


def closures(y: Floats, frequency: Frequency, season_length: int) -> Pattern | None:
    """A period without a row counts as one without sales here."""
    empty = np.isnan(y) | (y == 0)
    first, length = int(empty.argmin()), season_length
    if frequency is Frequency.HOURLY and len(y) - first >= 2 * frequency.long_season_length:
        length = int(frequency.long_season_length)
    at = np.arange(max(first, len(y) - LATEST_CYCLES * length), len(y))
    if length < 2 or len(at) <= length:
        return None
    seen, empties = np.bincount(at % length), np.bincount(at % length, empty[at])
    closed = (seen >= 2) & (empties >= USUALLY * seen)
    if not closed.any() or closed.all():
        return None
    elsewhere = empties[~closed].sum() / seen[~closed].sum()
    # Among many sparse periods some are always empty by chance, and then not set apart.
    is_mostly_empty = closed.mean() > 0.5 and elsewhere > 0 and frequency is not Frequency.HOURLY
    by_chance = max(elsewhere, 0.5 * is_mostly_empty)
    if length * by_chance ** empties[closed].min() > CHANCE:
        return None
    count, unit = int(closed.sum()), frequency.unit
    return Pattern(
        np.where(closed, 0.0, 1.0)[periods_covered(0, len(y)) % length],
        (f"On {count} {unit}{'s' * (count > 1)} in every {length} it has nothing, and gets zero.",),
    )
