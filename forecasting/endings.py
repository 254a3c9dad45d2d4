"""When a series that has stopped appearing in its dataset's files is taken to have ended."""

import numpy as np

from forecasting.arrays import Floats
from forecasting.frequency import Frequency

# The silence that ends a series with no pauses, and the silence that ends any. The second is a
# year where a year has many periods, since an item may sell in one season only.
SILENCES = {
    Frequency.YEARLY: (3, 3),
    Frequency.HALF_YEARLY: (3, 3),
    Frequency.QUARTERLY: (3, 4),
    Frequency.MONTHLY: (6, 12),
    Frequency.MONTHS_445: (6, 12),
    Frequency.MONTHS_454: (6, 12),
    Frequency.MONTHS_544: (6, 12),
    Frequency.FOUR_WEEKLY: (6, 13),
    Frequency.FORTNIGHTLY: (9, 27),
    Frequency.WEEKLY: (13, 53),
    Frequency.DAILY: (60, 366),
    Frequency.HOURLY: (14 * 24, 366 * 24),
}


def has_ended(values: Floats, silence: int, frequency: Frequency) -> bool:
    """`silence` counts the periods between the last of the values and the dataset's last."""
    shortest, longest = SILENCES[frequency]
    if silence < shortest:
        return False
    pauses = np.diff(np.flatnonzero(np.isfinite(values))) - 1
    return bool(silence >= longest or silence > 2 * pauses.max(initial=0))
