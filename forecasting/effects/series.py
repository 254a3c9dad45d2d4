"""One series' effects as factors, period by period."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from forecasting.arrays import Floats, window
from forecasting.context import Context
from forecasting.effects.account import HOLIDAYS, caveats_on, findings_for
from forecasting.effects.calming import UNEVEN, calmed
from forecasting.effects.columns import DRIVER, EVENT, HOLIDAY
from forecasting.effects.findings import Finding
from forecasting.effects.holidays import holiday_block
from forecasting.effects.sizes import Sizes
from forecasting.effects.stacking import Stack
from forecasting.frequency import Frequency
from forecasting.patterns.pattern import CLOSED

OF_SERIES, SERIES = "Its series' effects", "series"  # The name and the kind of a total's row.
DRIVER_DOUBT, MOST_DRIVER_DOUBT = 0.25, 0.06  # As a share of its effect, and in logs.
LARGEST = 5.0  # In logs, for a driver or the holidays.


class EffectRow(NamedTuple):
    name: str
    kind: str  # "driver", "holiday" or "event".
    factors: Floats


class Effects:
    """Positions count from the first of the given values, and run on into the future."""

    def __init__(
        self, values: Floats, frequency: Frequency, season_length: int, context: Context
    ) -> None:
        self._values, self._season_length = values, season_length
        self._sizes = Sizes(values, frequency, season_length, context)
        has_events = context.known.events and self._sizes.is_countable
        self._stack = Stack(self._sizes, values) if has_events else None
        self._rows: dict[tuple[int, int], list[EffectRow]] = {}
        self.past = self.factors(0, len(values))
        # The history without its effects, and the share of its noise that is left in that.
        self.net, self.noise_left = self._net()

    def rows(self, start: int, count: int) -> list[EffectRow]:
        """Each effect that touches these periods. Together they multiply the baseline."""
        if (start, count) not in self._rows:
            logs = self._logs(start, count) if count > 0 and self._sizes.is_countable else ()
            rows = [EffectRow(name, kind, np.exp(one)) for name, kind, one in logs if one.any()]
            self._rows[start, count] = rows
        return self._rows[start, count]

    def factors(self, start: int, count: int) -> Floats:
        product = np.ones(count)
        for row in self.rows(start, count):
            product *= row.factors
        return product

    def ahead(self, horizon: int) -> Floats:
        return self.factors(len(self._values), horizon)

    def rows_ahead(self, horizon: int) -> list[EffectRow]:
        return self.rows(len(self._values), horizon)

    def assumed(self, horizon: int) -> dict[str, Floats]:
        """For each driver in use, what stands in for a planned value that is missing."""
        sizes = self._sizes
        used = (one for one in sizes.study.drivers if one.columns[0] in sizes.effects)
        return {one.name: one.assumed(horizon) for one in used}

    def doubt(self, horizon: int) -> Floats:
        """How far the effects ahead may lie from their expected size, in logs."""
        variance = self._stack.variance(horizon) if self._stack else np.zeros(horizon)
        for row in self.rows_ahead(horizon):
            if row.kind == HOLIDAY:
                variance += (UNEVEN / 2 * np.log(row.factors)) ** 2
            elif row.kind == DRIVER:  # No two heat waves are alike.
                doubt = DRIVER_DOUBT * np.abs(np.log(row.factors))
                variance += np.minimum(doubt, MOST_DRIVER_DOUBT) ** 2
        return np.sqrt(variance)

    @cached_property
    def findings(self) -> list[Finding]:
        return findings_for(self._sizes)

    def caveats(self, horizon: int) -> Iterator[str]:
        """What was assumed, and what was left out."""
        yield from dict.fromkeys(caveats_on(self._sizes, horizon))
        if self._stack:
            yield from self._stack.caveats(horizon)

    def remarks(self, horizon: int) -> list[str]:
        """What is in the forecast."""
        rows = self.rows_ahead(horizon)
        names = [f"“{name}”" if kind in (DRIVER, EVENT) else name.lower() for name, kind, _ in rows]
        names = list(dict.fromkeys(names))
        if len(names) > 5:
            names[4:] = [f"{len(names) - 4} other effects"]
        listed = " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
        return [f"It allows for {listed}."] * bool(names)

    def _net(self) -> tuple[Floats, float]:
        """A period that the effects all but closed is missing."""
        net, noise_left = np.where(self.past < CLOSED, np.nan, self._values / self.past), 1.0
        for row in self.rows(0, len(net)) if self._sizes.frequency is Frequency.DAILY else ():
            if row.kind == HOLIDAY:
                net, noise_left = calmed(net, np.log(row.factors), self._season_length)
        return net if np.isfinite(net).any() else self._values, noise_left

    def _logs(self, start: int, count: int) -> Iterator[tuple[str, str, Floats]]:
        sizes = self._sizes
        for driver in sizes.study.drivers:
            if driver.columns[0] in sizes.effects:
                effects = np.array([sizes.effects.get(one, 0.0) for one in driver.columns])
                yield driver.name, DRIVER, _bounded(effects @ driver.over(start, count))
        known = sizes.context.known
        if known.of_series is not None:
            factors = np.nan_to_num(window(0, known.of_series, start, count), nan=1.0)
            yield OF_SERIES, SERIES, np.log(factors)
        if sizes.study.has_holidays:
            block = holiday_block(known.holidays, sizes.frequency, sizes.spans(start, count))
            effects = np.array([sizes.holiday(column) for column in block.columns])
            yield HOLIDAYS, HOLIDAY, _bounded(effects @ block.values)
        if self._stack:
            yield from ((name, EVENT, one) for name, one in self._stack.logs(start, count).items())


def net_of_effects(
    values: Floats, frequency: Frequency, season_length: int | None, context: Context
) -> Floats:
    """What a series lends a season from, so that a borrower does not get a holiday twice."""
    if not context.known or not np.isfinite(values).any():
        return values
    return Effects(values, frequency, season_length or frequency.season_length, context).net


def _bounded(logs: Floats) -> Floats:
    return np.minimum(np.maximum(logs, -LARGEST), LARGEST)
