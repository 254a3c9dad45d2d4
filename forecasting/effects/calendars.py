"""Public holidays from the `holidays` package, with the shopping days that it lacks."""

import re
import warnings
from collections.abc import Iterator
from datetime import date, timedelta
from difflib import get_close_matches
from functools import cache, lru_cache

EPOCH = date(1970, 1, 1)
FIRST_YEAR, LAST_YEAR = 1900, 2100
OBSERVED = " (observed)"
DAY_OFF = "Day off"
BLACK_FRIDAY_SINCE = {"US": FIRST_YEAR, "CA": 2009}  # Elsewhere it caught on in about 2014.
MOTHERS_IN_MAY = {"US", "CA", "AU", "NZ", "DE", "AT", "CH", "IT", "NL", "BE", "DK", "FI", "BR"}
FATHERS_IN_JUNE = {"US", "CA", "GB", "IE", "FR", "NL"}
HALLOWEEN = {"US", "CA", "GB", "IE"}
ORTHODOX = {"BG", "BY", "CY", "GE", "GR", "MD", "ME", "MK", "RO", "RS", "RU", "UA"}
NO_EASTER = {"HK", "ID", "IN", "KR", "MY", "SG", "TW"}  # Though Christmas is a holiday there.


def check_calendar(code: str) -> str:
    """The normal spelling of `us`, `au_vic` or `Germany`. Raises ValueError for no calendar."""
    countries = {_plain(title): one for one, title in _countries().items()}
    countries |= {_plain(one): one for one in _countries()} | {"uk": "GB", "usa": "US"}
    if found := countries.get(_plain(code)):
        return found
    first, _, region = re.sub("[_:]", "-", code.strip(), count=1).partition("-")
    if not (country := countries.get(_plain(first))):
        near = get_close_matches(_plain(code), [one for one in countries if len(one) > 3], 1, 0.75)
        hint = f"Did you mean {countries[near[0]]}?" if near else "Give one such as US or AU-VIC."
        raise ValueError(f"There is no holiday calendar “{code}”. {hint}")
    regions = _regions(country)
    for one, title in regions.items():
        if _plain(region) in (_plain(one), _plain(title)):
            return f"{country}-{one}"
    choice = f"Choose from {', '.join(regions)}." if regions else f"Give {country} alone."
    raise ValueError(f"{_countries()[country]} has no region “{region}”. {choice}")


@cache
def calendar_choices() -> dict[str, str]:
    """Each code with its title: countries by name, and after each its regions."""
    choices = {}
    for country, title in sorted(_countries().items(), key=lambda pair: pair[1]):
        choices[country] = title
        choices |= {f"{country}-{one}": f"{title}: {it}" for one, it in _regions(country).items()}
    return choices


def country_titles() -> list[str]:
    """Much quicker than `calendar_choices`, which loads every country's calendar."""
    return sorted(_countries().values())


def calendar_title(code: str) -> str:
    """As `check_calendar` reads it back. Empty for no code."""
    country, _, region = code.partition("-")
    title = _countries().get(country, code)
    return f"{title}: {_regions(country).get(region, region)}" if region else title


def holidays_between(code: str, first_day: int, last_day: int) -> list[tuple[int, str]]:
    """In order of their days, which count from 1970. Both ends are included."""
    years = range(year_of(first_day), year_of(last_day) + 1)
    days = (pair for year in years for pair in holidays_in(code, year))
    return [(day, name) for day, name in days if first_day <= day <= last_day]


def year_of(day: int) -> int:
    """Kept within the years that calendars cover."""
    year = (EPOCH + timedelta(min(max(int(day), -30_000), 50_000))).year
    return min(max(year, FIRST_YEAR), LAST_YEAR)


@lru_cache(maxsize=8192)
def holidays_in(code: str, year: int) -> tuple[tuple[int, str], ...]:
    import holidays

    country, _, region = _checked(code).partition("-")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Some calendars warn of years that they do not cover.
        public = holidays.country_holidays(country, region or None, year, language="en_US")
    days = [(day, _tidy(name)) for day in public for name in public.get_list(day)]
    taken, names = set(public), {name for _, name in days}
    for day, name in _shopping_days(country, year, names):
        if name not in names and (day not in taken or name == "Easter Sunday"):
            days.append((day, name))
    return tuple(sorted({((day - EPOCH).days, name) for day, name in days}))


_checked = cache(check_calendar)


def _shopping_days(country: str, year: int, public: set[str]) -> Iterator[tuple[date, str]]:
    from dateutil.easter import EASTER_ORTHODOX, EASTER_WESTERN, easter

    if country == "CN" and year >= 2012:
        yield date(year, 11, 11), "Singles' Day"
    if not any("Christmas" in name for name in public):
        return
    sunday = easter(year, EASTER_ORTHODOX if country in ORTHODOX else EASTER_WESTERN)
    if country not in NO_EASTER and not public & {"Easter", "Easter Day"}:
        yield from [(sunday - timedelta(2), "Good Friday"), (sunday, "Easter Sunday")]
    yield date(year, 2, 14), "Valentine's Day"
    yield from [(date(year, 12, 24), "Christmas Eve"), (date(year, 12, 31), "New Year's Eve")]
    if year >= BLACK_FRIDAY_SINCE.get(country, 2014):
        friday = _nth(year, 11, weekday=3, nth=4) + timedelta(1)
        yield friday, "Black Friday"
        if year >= 2005:
            yield friday + timedelta(3), "Cyber Monday"
    if country in MOTHERS_IN_MAY:
        yield _nth(year, 5, weekday=6, nth=2), "Mother's Day"
    if country in ("GB", "IE"):
        yield sunday - timedelta(21), "Mother's Day"
    if country in FATHERS_IN_JUNE:
        yield _nth(year, 6, weekday=6, nth=3), "Father's Day"
    if country in HALLOWEEN:
        yield date(year, 10, 31), "Halloween"


def _nth(year: int, month: int, *, weekday: int, nth: int) -> date:
    first = date(year, month, 1)
    return first + timedelta((weekday - first.weekday()) % 7 + 7 * (nth - 1))


def _tidy(name: str) -> str:
    """So that a holiday has the same name in every year."""
    if name.startswith(DAY_OFF):
        return DAY_OFF
    name = name.replace(" (estimated)", "").replace(", estimated)", ")")
    return name.replace("Queen's Birthday", "King's Birthday")


@cache
def _countries() -> dict[str, str]:
    from holidays.registry import COUNTRIES

    words = {
        code: re.sub("(?<=[a-z])(?=[A-Z])", " ", name) for name, code, *_ in COUNTRIES.values()
    }
    return {code: re.sub(" (And|Of|The)(?= )", _lower, name) for code, name in words.items()}


def _lower(word: re.Match[str]) -> str:
    return word[0].lower()


def _regions(country: str) -> dict[str, str]:
    import holidays

    calendar = holidays.country_holidays(country)
    titles = {code: title for title, code in reversed(calendar.subdivisions_aliases.items())}
    return {code: titles.get(code, code) for code in calendar.subdivisions}


def _plain(text: str) -> str:
    return re.sub(r"[\W_]", "", text).casefold()
