"""Telling demand from what hides it: closures, dated peaks, stock-outs, returns and a launch."""

from dataclasses import dataclass

import numpy as np

from forecasting.arrays import Bools, Floats
from forecasting.borrowing.young import young_season
from forecasting.context import Context
from forecasting.endings import SILENCES
from forecasting.frequency import Frequency
from forecasting.knowledge import Knowledge
from forecasting.patterns.closures import closures
from forecasting.patterns.dates import dated_pattern
from forecasting.patterns.lengths import lending_by_week, period_lengths
from forecasting.patterns.off_season import in_season
from forecasting.patterns.pattern import Pattern, joined
from forecasting.preparation.demand import Demand, classify
from forecasting.preparation.interruptions import LONGEST, dips_in, returns_in
from forecasting.preparation.launches import LONGEST_RAMP, ramp_length

SIZEABLE = 10


@dataclass
class Sifted:
    """Built up step by step. `rest` is the demand that is left to smooth, with gaps."""

    rest: Floats
    dips: Bools
    demand: Demand = Demand.REGULAR
    pattern: Pattern | None = None
    skipped: int = 0  # Opening periods that are left out.
    ramp: int = 0  # Those of them in which a launch was climbing.
    never_negative: bool = True
    chance_of_resuming: float = 1.0

    def divide_out(self, pattern: Pattern | None) -> None:
        if pattern and not np.isnan(rest := pattern.removed_from(self.rest)).all():
            self.rest, self.pattern = rest, joined(self.pattern, pattern)

    def leave_out(self, dips: Bools) -> None:
        self.rest, self.dips = np.where(dips, np.nan, self.rest), self.dips | dips

    def skip(self, periods: int) -> None:
        self.rest, self.dips = self.rest[periods:], self.dips[periods:]
        self.pattern = self.pattern and self.pattern.after(periods)
        self.skipped += periods


def sift(
    y: Floats, unit: float, frequency: Frequency, length: int, stated: Knowledge, context: Context
) -> Sifted:
    """`context.start` is the period of `y[0]`, which is not missing."""
    found = Sifted(y, np.zeros(len(y), dtype=np.bool_))
    is_whole = y.min() > 0  # No gaps, zeros or returns: most series, and the quickest.
    if not is_whole:
        _take_out_returns(found, length, stated)
        if not stated.ended and (season := in_season(found.rest, unit, frequency, length, context)):
            found.rest, found.pattern, found.demand = season.levels, season.pattern, Demand.SEASONAL
            found.chance_of_resuming = season.chance if stated.ended is None else 1.0
            return found
        found.divide_out(closures(found.rest, frequency, length))
    if frequency.is_short:
        found.divide_out(dated_pattern(found.rest, frequency, length, context))
    elif lengths := period_lengths(found.rest, frequency, context):
        found.divide_out(lengths)
        context = lending_by_week(context, lengths)
    _take_out_dips(found, unit, frequency, length, stated)
    if not is_whole:
        known = found.rest[~np.isnan(found.rest)]
        found.demand, launch = classify(known, length, SILENCES[frequency][0])
        if found.demand is Demand.INTERMITTENT and _has_just_launched(known * unit):
            found.demand, launch = Demand.REGULAR, 1
        if launch:
            found.skip(int((found.rest > 0).argmax()))
    if stated.ended:
        found.demand = Demand.ENDED
    if found.demand is Demand.REGULAR and not stated.relevant_from:
        _take_out_ramp(found, frequency, is_whole=is_whole)
    if found.demand is not Demand.ENDED and (frequency.is_short or len(found.rest) < 2 * length):
        start = context.start + found.skipped
        found.divide_out(young_season(found.rest, start, frequency, length, context))
    return found


def _has_just_launched(sales: Floats) -> bool:
    """Nothing, and then sizeable sales in each of the last few periods."""
    since = sales[int((sales > 0).argmax()) :]
    return bool(len(since) >= 2 and since.min() >= SIZEABLE)


def _take_out_returns(found: Sifted, length: int, stated: Knowledge) -> None:
    if not (found.rest < 0).any():
        return
    returns = returns_in(found.rest, length)
    found.never_negative = bool(returns.any())
    if stated.stockouts:
        is_sparse = np.count_nonzero(found.rest == 0) > np.count_nonzero(returns)
        found.leave_out(returns)
        found.rest[returns & is_sparse] = 0


def _take_out_dips(
    found: Sifted, unit: float, frequency: Frequency, length: int, stated: Knowledge
) -> None:
    y, silence = found.rest, SILENCES[frequency][0]
    if stated.stockouts and found.never_negative:
        year = round(frequency.long_season_length)
        dips = dips_in(y, length, year, LONGEST[frequency], silence, unit)
        if np.count_nonzero(dips):
            found.leave_out(dips)
            if dips[np.flatnonzero(~np.isnan(y))[-1]]:
                empty = len(y) - 1 - np.flatnonzero(~np.isnan(found.rest))[-1]
                found.chance_of_resuming = 1 - (empty / silence) ** 2
    if stated.ended is False and (sales := np.flatnonzero(y > 0)).size:
        found.leave_out((np.arange(len(y)) > sales[-1]) & (y == 0))
        found.chance_of_resuming = 1.0


def _take_out_ramp(found: Sifted, frequency: Frequency, *, is_whole: bool) -> None:
    at = (
        None
        if is_whole and not np.count_nonzero(found.dips)
        else np.flatnonzero(~np.isnan(found.rest))
    )
    values = found.rest if at is None else found.rest[at]
    if values[0] >= 0 and (ramp := ramp_length(values, LONGEST_RAMP[frequency])):
        found.ramp = ramp if at is None else int(at[ramp])
        found.skip(found.ramp)
