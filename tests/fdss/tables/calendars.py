"""Random periods of planners' calendars, by pandas: their texts, the first's date, and options."""

import numpy as np
import pandas as pd
from pandas.tseries.offsets import FY5253


def _year(random):
    return int(random.integers(2013, 2024))


def _dates(random, days):
    return list(days.strftime(str(random.choice(["%Y-%m-%d", "%d %b %Y", "%d.%m.%Y"]))))


def even_weeks(random):
    first = pd.Timestamp(_year(random), 1, 1) + pd.Timedelta(days=int(random.integers(365)))
    days = pd.date_range(first, periods=30, freq=str(random.choice(["14D", "28D"])))
    return _dates(random, days), f"{first:%Y-%m-%d}", {}


def years_of_52_or_53_weeks(random):
    rule = FY5253(
        weekday=int(random.integers(7)),
        startingMonth=int(random.integers(1, 13)),
        variation=str(random.choice(["nearest", "last"])),
    )
    weeks = [[4, 4, 5] * 4, [4, 5, 4] * 4, [5, 4, 4] * 4, [4] * 13][random.integers(4)]
    ends = pd.date_range(str(_year(random)), periods=7, freq=rule)
    starts = pd.DatetimeIndex(
        [end + pd.Timedelta(days=1 + 7 * n) for end in ends for n in np.cumsum([0, *weeks[:-1]])]
    )
    dated_by = str(random.choice(["first", "last"]))
    days = starts[:-1] if dated_by == "first" else starts[1:] - pd.Timedelta(days=1)
    return _dates(random, days), f"{starts[0]:%Y-%m-%d}", {"period_dates": dated_by}


def fiscal_periods(random):
    start, step = int(random.choice([4, 7, 10])), int(random.choice([1, 3, 6]))
    forms = {
        1: ["FY{yy} P{n:02}", "{year}-P{n:02}", "{year}.{n:03}", "P{n} FY{year}", "{split} P{n}"],
        3: ["FY{year} Q{n}", "Q{n} FY{yy}", "{split} Q{n}"],
        6: ["FY{yy} H{n}", "H{n} {split}"],
    }
    form, first = str(random.choice(forms[step])), pd.Timestamp(_year(random), start, 1)
    texts = []
    for at in range(30):
        years, months = divmod(at * step, 12)
        year = first.year + years + 1
        split = f"{year - 1}/{year % 100}"
        texts.append(form.format(year=year, yy=year % 100, split=split, n=months // step + 1))
    return texts, f"{first:%Y-%m-%d}", {"fiscal_year_start": start, "fiscal_year_named": "end"}


def half_years(random):
    days = pd.date_range(str(_year(random) - 15), periods=30, freq="6MS")
    form = str(random.choice(["{year}-H{n}", "{year}S{n}", "H{n} {year}", "{day:%Y-%m-%d}"]))
    texts = [form.format(year=day.year, n=1 + day.month // 7, day=day) for day in days]
    return texts, f"{days[0]:%Y-%m-%d}", {}


def other_week_numbers(random):
    name, step, code = [("first-sunday", "W-SUN", "%U"), ("first-monday", "W-MON", "%W")][
        random.integers(2)
    ]
    days = pd.date_range(f"{_year(random)}-10-01", periods=30, freq=step)
    texts = list(days.strftime(f"%Y{random.choice(['-W', '.', '/', ''])}{code}"))
    return texts, f"{days[0]:%Y-%m-%d}", {"week_numbers": name}


def marked_periods(random):
    step, form = [("YS", "%Y"), ("MS", "%YM%m"), ("MS", "%b %Y")][random.integers(3)]
    days = pd.date_range(str(_year(random) - 30), periods=30, freq=step)
    marks = [""] * 26 + list(random.choice([" (p)", "*", " r", " [e]"], 4))
    texts = [text + str(mark) for text, mark in zip(days.strftime(form), marks, strict=True)]
    return texts, f"{days[0]:%Y-%m-%d}", {}


CALENDARS = [
    even_weeks,
    years_of_52_or_53_weeks,
    fiscal_periods,
    half_years,
    other_week_numbers,
    marked_periods,
]
