"""Dates that stand for whole months only roughly: quarters of 13 weeks, and half-months."""

import numpy as np

from fdss.tables.dating.clues import Clues
from fdss.tables.dating.several_weeks import FRIDAY, SATURDAY, said_of_dates
from fdss.tables.errors import AmbiguityError, Choice
from fdss.tables.options import ReadOptions
from fdss.tables.reading import Notes
from fdss.tables.timeline import DAY, FIRST_MONDAY, MONTHS_IN
from forecasting.arrays import Ints
from forecasting.frequency import Frequency
from forecasting.week_calendar import first_days, months_of

SHORTEST_QUARTER = 12 * 7
NEAR = 10  # Days from a month's edge.


def in_whole_months(moments: Ints, clues: Clues, options: ReadOptions, notes: Notes) -> Ints:
    """With such dates moved to the first or the last day of a month. Others stay as they are."""
    days = moments // DAY
    if options.precedent.plain_periods:
        return moments
    if not (dated_by := _long_periods_dated_by(np.unique(days), clues, options)):
        return moments
    notes.settle(long_weeks=(dated_by, int(days[0] % 7)))
    notes.say(
        f"Each date is the {dated_by} day of a period of whole weeks, which counts as the nearest "
        "whole months. A 53rd week is not allowed for."
    )
    return (first_days(months_of(days + 14)) - (dated_by == "last")) * DAY


def _long_periods_dated_by(days: Ints, clues: Clues, options: ReadOptions) -> str:
    """“first” or “last” for quarters, half-years and years of whole weeks."""
    months = months_of(days + 14)
    if (
        np.ptp(days % 7)
        or (np.diff(days) < SHORTEST_QUARTER).any()
        or (np.diff(months) % 3).any()
        or np.abs(days - first_days(months)).max() > NEAR
    ):
        return ""
    if options.continues:
        dated_by, weekday = options.precedent.long_weeks or ("", 0)
        return dated_by if weekday == days[0] % 7 else ""
    if len(days) < 3 or options.frequency not in ("", *MONTHS_IN):
        return ""
    ends_a_week = (days[0] - FIRST_MONDAY) % 7 in (FRIDAY, SATURDAY)
    is_an_edge = (days == first_days(months)).all(), (days + 1 == first_days(months)).all()
    if any(is_an_edge):
        return ""
    return said_of_dates(clues, options) or ("last" if ends_a_week else "first")


def are_half_months(moments: Ints) -> bool:
    """Two dates a month. Fortnights keep to a weekday, or mostly do."""
    days = np.unique(moments // DAY)
    gaps = np.diff(days)
    if len(days) < 4 or gaps.min() < 11 or np.bincount(days % 7).max() >= 0.8 * len(days):
        return False
    most = np.unique(months_of(days), return_counts=True)[1].max()
    return bool((gaps <= 19).mean() > 0.6 and most == 2)


def covered_by_halves(moments: Ints) -> tuple[int, int]:
    """The first and the last moment, moved out to the month's edge where that half is there."""
    days = np.unique(moments // DAY)
    months = months_of(days)
    first = first_days(months)[0] if months[0] == months[1] else days[0]
    last = first_days(months + 1)[-1] - 1 if months[-1] == months[-2] else days[-1]
    return int(first) * DAY, int(last) * DAY


def half_months_question() -> AmbiguityError:
    return AmbiguityError(
        "The dates are half a month apart, and half-months cannot be periods. "
        "Should they be summed into months?",
        "If so give --frequency monthly; if they are single days, --frequency daily.",
        [
            Choice("Sum them into months", {"frequency": str(Frequency.MONTHLY)}),
            Choice("They are single days", {"frequency": str(Frequency.DAILY)}),
        ],
    )
