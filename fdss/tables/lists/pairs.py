"""Two series over the same periods, so that one can be divided by the other."""

import numpy as np

from fdss.errors import InputError
from fdss.tables.reading import SeriesData, quoted
from fdss.tables.timeline import Timeline
from forecasting.arrays import Floats


def aligned(
    total: SeriesData, by: SeriesData, timeline: Timeline, *, fewest: int
) -> tuple[Floats, Floats]:
    """From the later start to the total's end. Raises InputError naming what does not fit."""
    name, start = timeline.name, max(total.start, by.start)
    if by.end < total.end or total.end + 1 - start < fewest:
        raise InputError(
            f"{quoted(total.key)} runs from {name(total.start)} to {name(total.end)}, and "
            f"{quoted(by.key)} from {name(by.start)} to {name(by.end)}. They need {fewest} "
            f"periods in common, up to {name(total.end)}."
        )

    def shared(history: SeriesData) -> Floats:
        values = history.values[start - history.start : total.end + 1 - history.start]
        if (bad := np.flatnonzero(~(values > 0))).size:
            what = "has no value" if np.isnan(values[bad[0]]) else f"is {values[bad[0]]:g}"
            raise InputError(
                f"{quoted(history.key)} {what} in {name(start + int(bad[0]))}. "
                "A rate needs values above zero in every period."
            )
        return values

    return shared(total), shared(by)
