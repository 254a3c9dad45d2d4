"""Rolling-origin backtests. Each origin is prepared afresh from the values up to it alone."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from forecasting.arrays import Floats
from forecasting.context import ALONE, Context
from forecasting.engine import point_forecast
from forecasting.frequency import Frequency
from forecasting.knowledge import NOTHING_STATED, Knowledge
from forecasting.measures import Outcome
from forecasting.preparation.prepared import Prepared, prepare


@dataclass(frozen=True)
class Trial:
    origin: int  # The position of the last value that the forecasts could see.
    series: Prepared
    history: Floats
    actual: Floats
    forecasts: dict[str, Floats]

    def outcome(self, method: str) -> Outcome:
        """Relative errors need `naive2` among the methods; without it they use the last value."""
        return Outcome.of(
            self.actual,
            self.forecasts[method],
            history=self.history,
            season_length=self.series.season_length,
            naive=self.forecasts.get("naive2"),
        )


def rolling_origins(
    values: Floats,
    frequency: Frequency,
    *,
    horizon: int,
    origins: int,
    methods: Sequence[str] = ("auto",),
    season_length: int | None = None,
    knowledge: Knowledge = NOTHING_STATED,
    context: Context = ALONE,
) -> Iterator[Trial]:
    """The last `origins` origins with `horizon` periods after them; fewer in a short series."""
    known = np.flatnonzero(np.isfinite(values))
    first = max(int(known[0]) if known.size else len(values), knowledge.relevant_from)
    last = len(values) - horizon - 1
    for origin in range(max(first, last - origins + 1), last + 1):
        history, actual = values[: origin + 1], values[origin + 1 : origin + 1 + horizon]
        series = prepare(
            history, frequency, season_length=season_length, knowledge=knowledge, context=context
        )
        forecasts = {method: point_forecast(series, horizon, method) for method in methods}
        yield Trial(origin, series, history, actual, forecasts)
