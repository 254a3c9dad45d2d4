from datetime import date

import numpy as np
import pytest

from fdss.tables.timeline import Kind, Timeline
from fdss.totals.calendar import buckets_of, spans_of, weekday_of, year_before
from forecasting.frequency import BASIC, Frequency
from forecasting.week_calendar import WeekCalendar

YEAR, QUARTER, MONTH, WEEK, DAY, HOUR = BASIC
DAYS = Timeline(DAY)


@pytest.mark.parametrize(
    ("timeline", "span", "first", "count", "expected"),
    [
        (Timeline(MONTH), QUARTER, date(2023, 12, 1), 2, {"2023 Q4": 3, "2024 Q1": 3}),
        (DAYS, MONTH, date(2024, 1, 31), 2, {"Jan 2024": 31, "Feb 2024": 29}),
        (DAYS, WEEK, date(2024, 1, 7), 2, {"1 Jan 2024": 7, "8 Jan 2024": 7}),
        (Timeline(HOUR), DAY, date(2024, 1, 1), 25, {"1 Jan 2024": 24, "2 Jan 2024": 24}),
        (Timeline(DAY, Kind.WEEKDAYS), MONTH, date(2024, 6, 3), 1, {"Jun 2024": 20}),
        # A week goes where its Thursday is: January 2024 has four, February five, and 2020 had 53.
        (Timeline(WEEK), MONTH, date(2024, 1, 22), 2, {"Jan 2024": 4, "Feb 2024": 5}),
        (Timeline(WEEK), YEAR, date(2020, 12, 28), 2, {"2020": 53, "2021": 52}),
    ],
)
def test_a_bucket_has_all_of_its_periods(timeline, span, first, count, expected):
    buckets = buckets_of(timeline, span, timeline.period_of(first), count)
    assert {one.name: len(one.periods) for one in buckets} == expected


def test_numbered_years_have_quarters_and_counters_have_nothing_longer():
    (quarter,) = buckets_of(Timeline(MONTH, Kind.YEAR_NUMBER), QUARTER, 16, 2)
    assert (quarter.name, quarter.periods) == ("Year 1 Q2", range(15, 18))
    assert quarter.sum(16, np.array([1, 2, 4.0])) == 3
    assert np.isnan(quarter.sum(18, np.ones(3)))
    assert [quarter.is_within(start, 3) for start in (15, 16)] == [True, False]
    assert spans_of(Timeline(WEEK)) == [MONTH, QUARTER, YEAR]
    assert spans_of(Timeline(MONTH, Kind.COUNTER)) == []


def test_last_year_is_the_same_dates_for_a_month_and_the_same_weekday_for_a_day():
    def days(first, stop):
        return range(DAYS.period_of(first), DAYS.period_of(stop))

    february = days(date(2025, 2, 1), date(2025, 3, 1))
    assert year_before(DAYS, MONTH, february) == days(date(2024, 2, 1), date(2024, 3, 1))
    assert year_before(DAYS, MONTH, february[:10]) == days(date(2024, 2, 1), date(2024, 2, 11))
    (saturday,) = year_before(DAYS, DAY, february[:1])
    assert (DAYS.name(saturday), weekday_of(DAYS, saturday)) == ("3 Feb 2024", "Sat")


def test_thirteen_periods_make_quarters_of_three_three_three_and_four():
    dated = Timeline.of_weeks(WeekCalendar.usual(Frequency.FOUR_WEEKLY, 4, month=7))
    counted = Timeline(Frequency.FOUR_WEEKLY, Kind.COUNTER, counted_from=2024 * 13 - 1)
    for timeline, start, name in ((dated, 54 * 13, "FY2024/25 Q4"), (counted, 1, "Year 2024 Q4")):
        quarters = buckets_of(timeline, QUARTER, start, 13)
        assert ([len(one.periods) for one in quarters], quarters[-1].name) == ([3, 3, 3, 4], name)
