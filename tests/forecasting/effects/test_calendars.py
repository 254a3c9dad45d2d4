import numpy as np
import pandas as pd
import pytest
from dateutil.easter import easter

from forecasting import forecast
from forecasting.context import Context
from forecasting.effects.calendars import calendar_choices, check_calendar, holidays_between
from forecasting.effects.known import Known
from forecasting.engine import forecast_prepared
from forecasting.frequency import Frequency
from forecasting.preparation.prepared import prepare

EASTERS = pd.to_datetime([easter(year) for year in range(2013, 2025)])
DAYS = pd.date_range("2013-01-01", "2024-12-31")


def day(text):
    return int(np.datetime64(text).astype(int))


def chocolate():
    """Sales triple in the week before Easter."""
    sales = pd.Series(100 * np.random.default_rng(0).lognormal(0, 0.05, len(DAYS)), DAYS)
    for sunday in EASTERS:
        sales[sunday - pd.Timedelta(days=7) : sunday - pd.Timedelta(days=1)] *= 3
    return sales


def test_a_calendar_is_named_by_code_or_in_english():
    given = ["us", "au_vic", "United Kingdom", "Australia-Victoria"]
    assert list(map(check_calendar, given)) == ["US", "AU-VIC", "GB", "AU-VIC"]
    assert calendar_choices()["AU-VIC"] == "Australia: Victoria"
    for code, message in {"Germny": "Did you mean DE", "AU-XX": "Choose from ACT"}.items():
        with pytest.raises(ValueError, match=message):
            check_calendar(code)


def test_shopping_days_join_the_public_holidays():
    days = {name: at for at, name in holidays_between("US", day("2024-01-01"), day("2024-12-31"))}
    assert days["Thanksgiving Day"] == day("2024-11-28")
    assert days["Black Friday"] == day("2024-11-29")
    assert days["Easter Sunday"] == day("2024-03-31")
    assert days["Mother's Day"] == day("2024-05-12")


@pytest.mark.parametrize(
    ("frequency", "rule", "code"),
    [
        ("daily", "D", "US"),
        ("weekly", "W-MON", "US"),
        ("monthly", "MS", "US"),
        ("monthly", "MS", "GB"),
    ],
)
def test_the_forecast_moves_with_easter(frequency, rule, code):
    sales = chocolate().resample(rule, label="left", closed="left").sum()["2013-01-07":]
    seen, actual = sales[:"2024-02-15"], sales["2024-02-16":"2024-04-30"]
    made = forecast(seen, len(actual), frequency, start=seen.index[0], holidays=code)
    blind = forecast(seen, len(actual), frequency, start=seen.index[0])
    errors = [np.abs(one.point - actual).sum() / actual.sum() for one in (made, blind)]
    assert errors[0] < 0.06
    assert errors[0] < errors[1] / 2


def test_a_holiday_that_changes_weekday_takes_only_what_that_day_had_and_only_once():
    sales = pd.Series(np.where(DAYS.day_of_week < 5, 100.0, 60.0), DAYS)
    sales[(DAYS.month == 7) & (DAYS.day == 4)] = 60
    sales *= np.random.default_rng(1).lognormal(0, 0.02, len(DAYS))
    for year in (2021, 2024):  # A Sunday, and a Thursday.
        made = forecast(sales[: f"{year}-06-30"], 4, "daily", start=DAYS[0], holidays="US")
        assert made.point[-1] == pytest.approx(60, rel=0.07)


def test_a_shop_that_closes_on_a_holiday_is_forecast_to_close():
    sales = pd.Series(np.random.default_rng(2).poisson(30, len(DAYS)).astype(float), DAYS)
    sales[EASTERS] = 0
    made = forecast(sales[:"2024-03-29"], 4, "daily", start=DAYS[0], holidays="US")
    assert made.point[1] < 3
    assert made.point[[0, 2, 3]] == pytest.approx(30, rel=0.15)


@pytest.mark.parametrize(
    ("frequency", "rule"), [("weekly", "W-SUN"), ("monthly", "M"), ("quarterly", "Q")]
)
def test_a_holidays_size_is_that_of_the_whole_period_that_holds_it(frequency, rule):
    periods = pd.period_range("2013-01-07", "2027-12-31", freq=rule)
    holds = periods.isin(pd.PeriodIndex([easter(year) for year in range(2013, 2028)], freq=rule))
    sales = 100 * 1.25**holds * np.random.default_rng(0).lognormal(0, 0.01, len(periods))
    days = periods.start_time.to_numpy("M8[D]").astype(np.int64)
    days = np.append(days, days[-1] + np.diff(days)[-1] * np.arange(1, 1_100))
    context = Context(days_of=days.__getitem__, known=Known(holidays="US"))
    seen = np.count_nonzero(periods.year < 2026)
    series = prepare(sales[:seen], Frequency(frequency), context=context)
    found = next(one for one in series.effects.findings if one.name == "Easter Sunday")
    assert found.size == pytest.approx(0.25, abs=0.03)
    assert found.meaning.startswith(f"for a {series.frequency.unit} that holds it")
    # Easter is on 5 April 2026 and on 28 March 2027.
    made = forecast_prepared(series, len(periods) - seen)
    assert made.point == pytest.approx(100 * 1.25 ** holds[seen:], rel=0.05)
