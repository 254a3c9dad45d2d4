"""From a year and a week's number to a date, in the ways that weeks are numbered."""

from dataclasses import dataclass

import numpy as np

from fdss.tables.dating.clues import Clues
from fdss.tables.errors import ReadError
from fdss.tables.options import ReadOptions
from fdss.tables.reading import Notes, quoted
from fdss.tables.timeline import FIRST_MONDAY
from forecasting.arrays import Bools, Ints
from forecasting.week_calendar import first_days

MONDAY, SUNDAY = 0, 6
TWO_WEEKS = 1.5  # Two labels whose values add up to this many usual weeks are a week each.


@dataclass(frozen=True)
class WeekSystem:
    words: str
    weekday: int
    earliest: int  # The first day on which week 1 can start, counted from the year's first.

    def starts(self, years: Ints, weeks: Ints, month: int) -> Ints:
        earliest = first_days((years - 1970) * 12 + month - 1) + self.earliest
        return earliest + (FIRST_MONDAY + self.weekday - earliest) % 7 + 7 * (weeks - 1)

    def spans(self, years: Ints, weeks: Ints, month: int) -> tuple[Ints, Ints]:
        """Each label's first day and the day after its last, as far as its year goes if cut."""
        starts = self.starts(years, weeks, month)
        if self.earliest == WEEK_SYSTEMS["iso"].earliest:
            return starts, starts + 7
        opens, closes = (first_days((years + n - 1970) * 12 + month - 1) for n in (0, 1))
        return np.maximum(starts, opens), np.minimum(starts + 7, closes)

    def has(self, years: Ints, weeks: Ints, month: int) -> Bools:
        """Some systems cut the week of New Year in two, and give each part a number."""
        starts, one = self.starts(years, weeks, month), np.ones_like(weeks)
        opens, closes = (first_days((years + n - 1970) * 12 + month - 1) for n in (0, 1))
        if self.earliest == -6:
            return (weeks > 0) & (starts < closes)
        is_week_0 = (self.earliest == 0) & (starts + 7 > opens)
        return ((weeks > 0) | is_week_0) & (starts < self.starts(years + 1, one, month))


WEEK_SYSTEMS = {
    "iso": WeekSystem("from Monday, as ISO numbers them", MONDAY, -3),
    "sunday-jan-1": WeekSystem("from Sunday, and week 1 holds the year's first day", SUNDAY, -6),
    "sunday": WeekSystem("from Sunday, and week 1 is the first with four days", SUNDAY, -3),
    "first-sunday": WeekSystem("from Sunday, and week 1 is the first whole one", SUNDAY, 0),
    "monday-jan-1": WeekSystem("from Monday, and week 1 holds the year's first day", MONDAY, -6),
    "first-monday": WeekSystem("from Monday, and week 1 is the first whole one", MONDAY, 0),
}


def week_system(
    years: Ints, weeks: Ints, month: int, clues: Clues, options: ReadOptions, notes: Notes
) -> WeekSystem:
    """The one that numbers these weeks. The years begin in `month`."""
    stated, usual = options.week_numbers, options.precedent.week_system
    known = (
        options.continues if options.continues and options.continues.frequency.is_short else None
    )
    names = [stated] if stated else list(dict.fromkeys([usual or "iso", *WEEK_SYSTEMS]))
    if known and usual and not stated:  # Another weekday would put the weeks on other dates.
        names = [one for one in names if WEEK_SYSTEMS[one].weekday == WEEK_SYSTEMS[usual].weekday]
    elif known and not stated:
        names.sort(key=lambda one: WEEK_SYSTEMS[one].weekday != known.weekday and one != "iso")
    fitting = [name for name in names if WEEK_SYSTEMS[name].has(years, weeks, month).all()]
    if not fitting:
        code = int(WEEK_SYSTEMS[names[0]].has(years, weeks, month).argmin())
        raise ReadError(
            f"{quoted(clues.table.period_texts[code])} in {clues.table.where_period(code)} is no "
            f"week of that year, where weeks run {WEEK_SYSTEMS[names[0]].words}.",
            "Correct it, or say how weeks are numbered with --week-numbers.",
        )
    name = fitting[0]
    if name != names[0]:
        name = min(fitting, key=lambda one: _misfit(WEEK_SYSTEMS[one], years, weeks, month, clues))
        code = int(WEEK_SYSTEMS[names[0]].has(years, weeks, month).argmin())
        notes.warn(
            f"Where weeks run {WEEK_SYSTEMS[names[0]].words}, there is no "
            f"{quoted(clues.table.period_texts[code])}. So they are taken to run "
            f"{WEEK_SYSTEMS[name].words}."
        )
    else:
        notes.say(f"Weeks run {WEEK_SYSTEMS[name].words}.")
    notes.settle(week_system=name)
    return WEEK_SYSTEMS[name]


def _misfit(system: WeekSystem, years: Ints, weeks: Ints, month: int, clues: Clues) -> int:
    """Counts the weeks left empty, the whole weeks joined, and the parts of weeks kept apart."""
    labels, first = np.unique(years * 100 + weeks, return_index=True)
    strides = np.diff(system.starts(years, weeks, month)[first]) // 7
    sizes, misfit = clues.sizes[first], 0
    for at in np.flatnonzero((np.diff(labels // 100) == 1) & (strides < 3)):
        around = np.concatenate([sizes[max(at - 4, 0) : at], sizes[at + 2 : at + 6]])
        usual = np.median(around[np.isfinite(around)]) if np.isfinite(around).any() else np.nan
        share = (sizes[at] + sizes[at + 1]) / usual if usual else np.nan
        misfit += 2 * (strides[at] > 1) + (share < TWO_WEEKS if strides[at] else share >= TWO_WEEKS)
    return int(misfit)
