from datetime import date

import numpy as np
import pytest

from fdss.planning.overview.figures import Comparison, Figures
from fdss.planning.overview.headlines import headlines_of
from fdss.planning.overview.periods import chart_of, rows_of, usual_span
from fdss.tables.timeline import Kind, Timeline
from fdss.totals.calendar import spans_of
from forecasting.frequency import BASIC

YEAR, QUARTER, MONTH, WEEK, DAY, _ = BASIC
MONTHS = Timeline(MONTH)
AUGUST = MONTHS.period_of(date(2024, 8, 1))
# 10 a month from March 2022, 20 in 2023 and 30 in 2024. The last cycle planned August to January.
FIGURES = Figures(
    origin=AUGUST,
    actuals=np.repeat([10.0, 20, 30], [10, 12, 8]),
    system=np.full(6, 40.0),
    final=np.array([50.0, 40, 40, 40, 40, 40]),
    last_plan_start=AUGUST,
    last_plan=np.full(6, 35.0),
)


def headlines(timeline, figures):
    return {
        one.title: (one.detail, one.read(figures).value, one.read(figures).comparison)
        for one in headlines_of(timeline, figures)
    }


def test_the_headlines_compare_the_same_months():
    assert headlines(MONTHS, FIGURES) == {
        "Year to date": ("Jan 2024 to Aug 2024", 240, Comparison(240, 160)),
        "2024 outlook": ("8 months actual, 4 forecast", 410, Comparison(410, 240)),
        "Final forecast": ("Sep 2024 to Feb 2025", 250, Comparison(250, 240)),
        "Since last cycle": ("Sep 2024 to Jan 2025", 35, Comparison(210, 175)),
    }


def test_a_horizon_that_ends_within_the_year_gives_no_outlook_for_all_of_it():
    two = np.full(2, 30.0)
    december = Figures(AUGUST + 4, np.repeat([10.0, 20], 12), two, two, AUGUST + 5, np.empty(0))
    found = headlines(MONTHS, december)
    assert list(found) == ["2024 actual", "Part of 2025", "Final forecast"]
    assert found["Part of 2025"][1:] == (60, Comparison(60, 40))


def test_a_year_that_is_mixed_or_incomplete_says_so_and_is_compared_like_for_like():
    rows = rows_of(MONTHS, YEAR, FIGURES)
    assert [(row.name, row.note, row.actual, row.system, row.final) for row in rows] == [
        ("2022", "only 10 of 12 months", 100, None, None),
        ("2023", "", 240, None, None),
        ("2024", "8 months actual, 4 forecast", 240, 400, 410),
        ("2025", "only 2 of 12 months", None, 80, 80),
    ]
    assert [(row.last_year, row.last_plan) for row in rows] == [
        (None, None),
        (Comparison(200, 100, is_partial=True), None),
        (Comparison(410, 240), Comparison(410, 7 * 30 + 5 * 35)),
        (Comparison(80, 60), Comparison(40, 35, is_partial=True)),
    ]
    drawn = {one.name: (one.x, list(one.y)) for one in chart_of(MONTHS, YEAR, rows).traces}
    assert drawn["Actual"] == (["2023-01-01"], [240])
    assert drawn["Final"] == (["2024-01-01"], [410])


def test_a_month_without_data_is_left_out_of_both_sides():
    actuals = np.array([1, 2, 4, *[9] * 9, 10, np.nan, 40])
    march = Figures(AUGUST - 5, actuals, np.ones(1), np.ones(1), AUGUST - 4, np.empty(0))
    row = rows_of(MONTHS, QUARTER, march)[-2]
    assert (row.name, row.note) == ("2024 Q1", "no data for 1 month")
    assert row.last_year == Comparison(50, 5, is_partial=True)


def test_numbered_periods_have_no_last_year():
    counter = Timeline(YEAR, Kind.COUNTER)
    figures = Figures(5, np.arange(1.0, 6), np.ones(2), np.ones(2), 6, np.empty(0))
    assert headlines(counter, figures)["Latest actuals"] == ("Periods 4 to 5", 9, Comparison(9, 5))
    assert {row.last_year for row in rows_of(counter, YEAR, figures)} == {None}


@pytest.mark.parametrize(
    ("frequency", "horizon", "span"),
    [(DAY, 14, DAY), (DAY, 28, WEEK), (WEEK, 13, WEEK), (WEEK, 26, MONTH), (MONTH, 60, MONTH)],
)
def test_short_periods_are_gathered_while_a_few_are_left_ahead(frequency, horizon, span):
    timeline = Timeline(frequency)
    assert usual_span(timeline, [frequency, *spans_of(timeline)], horizon) is span
