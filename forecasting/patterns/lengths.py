"""Periods of four weeks and of five: the longer ones sell more, and that is no surprise."""

from dataclasses import replace

import numpy as np

from forecasting.arrays import Floats
from forecasting.context import Context, Loan
from forecasting.frequency import Frequency
from forecasting.patterns.pattern import Pattern, periods_covered

FEWEST = 6  # Values that can show whether they follow the lengths.
ROUGHER = 1.5  # By week, a price or a stock is at least this much rougher than as it is.


def period_lengths(y: Floats, frequency: Frequency, context: Context) -> Pattern | None:
    """Without dates, the values themselves must show which months are the long ones."""
    if not frequency.weeks or context.is_percentage:
        return None
    periods, can_tell = periods_covered(context.start, len(y) + 1), np.isfinite(y).sum() >= FEWEST
    if context.days_of:
        weeks = np.diff(context.days_of(periods)) / 7
    elif can_tell:
        turns = (np.take(frequency.weeks, periods[1:] + turn, mode="wrap") for turn in range(3))
        weeks = min(turns, key=lambda weeks: _roughness(y / weeks[: len(y)]))
    else:
        return None
    factors, most = weeks * frequency.year / 52, ROUGHER if context.days_of else 1
    if not np.ptp(factors) or (
        can_tell and _roughness(y / factors[: len(y)]) > most * _roughness(y)
    ):
        return None
    sentence = f"Each {frequency.unit} is forecast in proportion to its number of weeks."
    return Pattern(factors, (sentence,), is_season=False)


def lending_by_week(context: Context, lengths: Pattern) -> Context:
    """A lent season has the long months in it, which must not count twice."""
    if not (lend := context.lend):
        return context

    def by_week(loan: Loan) -> Loan:
        slots = len(loan.profile)
        usual = np.log(np.median(lengths.factors[: 9 * slots].reshape(9, slots), axis=0))
        return replace(loan, profile=loan.profile - np.roll(usual - usual.mean(), context.start))

    return replace(context, lend=lambda length, until: list(map(by_week, lend(length, until))))


def _roughness(y: Floats) -> float:
    known = y[np.isfinite(y)]
    return float(np.abs(np.diff(known)).sum() / (np.abs(known).sum() or 1))
