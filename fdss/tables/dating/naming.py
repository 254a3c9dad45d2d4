"""The period that a typed text means in a dataset, whose own names for periods read back."""

import numpy as np

from fdss.tables.dating.fiscal_year import FiscalYear, is_marked
from fdss.tables.dating.week_numbers import WEEK_SYSTEMS
from fdss.tables.parsing.moments import month_in, year_in
from fdss.tables.parsing.spellings import Spelling
from fdss.tables.timeline import DAY, Kind, Timeline
from forecasting.frequency import Frequency
from forecasting.week_calendar import WEEK_MONTHS, first_days


def period_meant(text: str, spelling: Spelling, timeline: Timeline) -> int | None:
    """The first, if the text names several. None if such a text means nothing on this timeline."""
    parts = spelling.parts(text)
    if timeline.counted_from is not None and "period" in parts:
        ordinal = year_in(parts) * timeline.frequency.year + int(parts["period"]) - 1
        return ordinal - timeline.counted_from
    if spelling.kind is not (Kind.DATES if timeline.dated else timeline.kind):
        return None
    if not timeline.dated:
        return spelling.parse(text)
    return int(timeline.periods_of(np.array(moments_meant(text, spelling, timeline)))[0])


def moments_meant(text: str, spelling: Spelling, timeline: Timeline) -> tuple[int, int]:
    """The first moment that a text names, and the one after its last. Not for days and times."""
    parts, moment, unit = spelling.parts(text), spelling.parse(text) or 0, spelling.unit
    if unit is None or (unit is Frequency.WEEKLY and not is_marked(parts)):
        return moment, moment + 7 * DAY
    is_own_year = unit is timeline.frequency and unit is not Frequency.MONTHLY
    is_cut = is_own_year and 1 not in timeline.year_starts
    is_fiscal = is_marked(parts) or "period" in parts or is_cut
    start = timeline.year_start if is_fiscal else 1
    year = FiscalYear(start, "end" if "fiscal" in parts and start > 3 else "start").opened(parts)
    if unit is Frequency.WEEKLY:
        day = WEEK_SYSTEMS["iso"].starts(np.array([year]), np.array([int(parts["week"])]), start)[0]
        return int(day) * DAY, int(day + 7) * DAY
    calendar, count = timeline.weeks, 12 // unit.year
    if "period" in parts and calendar and calendar.month and timeline.frequency not in WEEK_MONTHS:
        period = (year - 1970) * timeline.frequency.year + int(parts["period"]) - 1
        first, stop = timeline.starts(np.array([period, period + 1]))
        return int(first), int(stop)
    number = next((parts[name] for name in ("period", "quarter", "half_year") if name in parts), 1)
    within = (month_in(parts) - start) % 12 if "month" in parts else (int(number) - 1) * count
    months = (year - 1970) * 12 + start - 1 + within + np.array([0, count])
    if calendar and timeline.frequency in WEEK_MONTHS:
        first, stop = timeline.starts(months - calendar.month + 1)
    else:
        first, stop = first_days(months) * DAY
    return int(first), int(stop)
