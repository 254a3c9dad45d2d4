"""From the parts of a period, such as its year and its month's name, to when it starts."""

from datetime import date, timedelta
from functools import lru_cache

from fdss.tables.timeline import DAY, EPOCH

_MONTH_NAMES = (
    "january januar janvier janv enero ene gennaio gen januari jänner janeiro",
    "february februar février févr fév febrero febbraio februari fevereiro fev",
    "march märz mär mrz maerz mars marzo maart mrt março",
    "april avril avr abril abr aprile",
    "may mai mayo maggio mag mei maio maj",
    "june juni juin junio giugno giu junho",
    "july juli juillet juil julio luglio lug julho",
    "august août agosto ago augustus augusti",
    "september sept septembre septiembre settembre set setembro",
    "october oktober okt octobre octubre ottobre ott outubro out",
    "november novembre noviembre novembro",
    "december dezember dez décembre déc diciembre dic dicembre dezembro desember des",
)
MONTH_NUMBERS = {
    name: number
    for number, names in enumerate(_MONTH_NAMES, start=1)
    for name in (names[:3], *names.split())
}
_POLISH = (
    "styczeń stycznia", "luty lutego", "marzec marca", "kwiecień kwietnia", "maja",
    "czerwiec czerwca", "lipiec lipca", "sierpień sierpnia", "wrzesień września",
    "październik października", "listopad listopada", "grudzień grudnia",
)  # fmt: skip
_RUSSIAN = (
    "январь января янв", "февраль февраля фев", "март марта мар", "апрель апреля апр", "май мая",
    "июнь июня июн", "июль июля июл", "август августа авг", "сентябрь сентября сен",
    "октябрь октября окт", "ноябрь ноября ноя", "декабрь декабря дек",
)  # fmt: skip
_LATER = {
    name: number
    for language in (_POLISH, _RUSSIAN)
    for number, names in enumerate(language, start=1)
    for name in (*names.split(), f"{number}月", f"{number}월")
}
MONTH_NUMBERS |= _LATER
NAMES_SINCE_0_1 = frozenset(_LATER)
# Only in lower case and with a year, since CZE, LIS and GRU are codes.
_POLISH_SHORT = {names[:3]: number for number, names in enumerate(_POLISH, start=1)}
EXCEL_EPOCH = date(1899, 12, 30).toordinal()
LAST_WEEK = 54  # Where week 1 can be a single day.


def year_in(parts: dict[str, str]) -> int:
    year = int(parts["year"])
    return year if year >= 100 else year + (2000 if year < 50 else 1900)


def month_in(parts: dict[str, str]) -> int:
    text = parts.get("month", "1")
    return int(text) if text.isdecimal() else _POLISH_SHORT.get(text) or MONTH_NUMBERS[text.lower()]


def moment_of(parts: dict[str, str]) -> int:
    if "day" in parts:
        return _midnight(parts["year"], parts["month"], parts["day"]) + _time_of_day(parts)
    if "count" in parts:
        return int(parts["count"])
    if "serial" in parts:
        return round((float(parts["serial"]) + EXCEL_EPOCH - EPOCH) * 1440) * 60
    month = month_in(parts)
    if "year_number" in parts:
        return int(parts["year_number"]) * 12 + month - 1
    year = year_in(parts)
    if "next_year" in parts and int(parts["next_year"]) % 100 != (year + 1) % 100:
        raise ValueError
    if "week" in parts:
        week = int(parts["week"])
        if week > LAST_WEEK:
            raise ValueError
        nearest = min(max(week, 1), date(year, 12, 28).isocalendar().week)
        # One that ISO lacks is put between its neighbours, so that it keeps its place among them.
        day = date.fromisocalendar(year, nearest, 1) + timedelta(days=2 * (week - nearest))
    elif "period" in parts:
        number = int(parts["period"])
        if number > LAST_WEEK:
            raise ValueError
        day = date(year, min(number, 12), 1) + timedelta(days=min(max(number - 12, 0), 30))
    elif "half_year" in parts:
        day = date(year, 6 * int(parts["half_year"]) - 5, 1)
    elif "quarter" in parts:
        day = date(year, 3 * int(parts["quarter"]) - 2, 1)
    else:
        day = date(year, month, 1)
    return (day.toordinal() - EPOCH) * DAY


@lru_cache(maxsize=1_000)  # Each comes 24 times in hourly data.
def _midnight(year: str, month: str, day: str) -> int:
    parts = {"year": year, "month": month}
    return (date(year_in(parts), month_in(parts), int(day)).toordinal() - EPOCH) * DAY


def _time_of_day(parts: dict[str, str]) -> int:
    hour, minute = int(parts.get("hour", 0)), int(parts.get("minute", 0))
    if "half" in parts:
        hour = hour % 12 + 12 * (parts["half"].lower() == "pm")
    if hour > 24 or minute > 59:
        raise ValueError
    return hour * 3600 + minute * 60 + int(parts.get("second", 0))
