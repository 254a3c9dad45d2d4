"""Which holiday calendar a dataset keeps, and which each value of an attribute suggests."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from functools import cache
from typing import Any

from fdss.errors import InputError
from fdss.series.attributes import MOST_VALUES, attributes_in
from fdss.series.models import Dataset
from fdss.tables.reading import SeriesData, quoted, some_of
from fdss.tables.timeline import Timeline
from forecasting.effects.calendars import calendar_choices, check_calendar
from forecasting.effects.learning import NO_DATES
from forecasting.frequency import Frequency

LIKELIEST = ("US", "AU", "CA", "DE")  # Where the values fit the regions of several countries.
# Some countries have regions of these names, but so does every sales force.
ANYWHERE = {"north", "south", "east", "west", "central", "centre", "northern", "southern"}
ANYWHERE |= {"eastern", "western"}


def has_holidays(timeline: Timeline) -> bool:
    return timeline.dated and timeline.frequency is not Frequency.YEARLY


def calendar_named(text: str) -> str:
    """Its code. Empty for no text."""
    try:
        return check_calendar(text) if text.strip() else ""
    except ValueError as error:
        raise InputError(str(error)) from None


def guess_calendars(values: Collection[str], usual: str = "") -> dict[str, str]:
    """The values are read together: beside “TX”, “CA” is California and not Canada."""
    words = [value for value in values if any(map(str.isalpha, value))]
    countries: dict[str, str] = {}
    regions: dict[str, dict[str, str]] = defaultdict(dict)
    home = usual.partition("-")[0]
    for value in words:
        with suppress(ValueError):
            countries[value] = check_calendar(value)
        for code in _regions_by_name().get(value.strip().casefold(), ()):
            country = code.partition("-")[0]
            if country == home or value.casefold() not in ANYWHERE:
                regions[country][value] = code
    abroad = [] if home else [one for one in regions.values() if len(one) > 0.75 * len(words)]
    abroad.sort(key=lambda one: not next(iter(one.values())).startswith(LIKELIEST))
    return max([regions[home], countries, *abroad], key=len)


def values_of(dataset: Dataset, attribute: str) -> list[str]:
    held = attributes_in(dataset.latest_cycle).filter(name=attribute).exclude(value="")
    values = held.order_by("value").values_list("value", flat=True).distinct()
    return list(values[: MOST_VALUES + 1])


def holiday_settings(
    dataset: Dataset, usual: str, attribute: str, by_value: Mapping[str, str]
) -> dict[str, Any]:
    """Checked, and with a guess for each of the attribute's values that `by_value` leaves out."""
    held = attributes_in(dataset.latest_cycle).order_by().values_list("name", flat=True)
    name = _attribute_among(attribute, held.distinct())
    values = values_of(dataset, name) if name else []
    if unknown := sorted(set(by_value) - set(values)):
        raise InputError(f"No series has {quoted(unknown[0])} as its {name or 'attribute'}.")
    return _settings(dataset.timeline, usual, name, values, by_value)


def first_holiday_settings(
    timeline: Timeline, series: Collection[SeriesData], usual: str, attribute: str
) -> dict[str, Any]:
    name = _attribute_among(attribute, {name for one in series for name in one.attributes})
    values = sorted({one.attributes.get(name, "") for one in series} - {""})
    return _settings(timeline, usual, name, values, {})


def _settings(
    timeline: Timeline, usual: str, name: str, values: list[str], by_value: Mapping[str, str]
) -> dict[str, Any]:
    if (usual or name) and not has_holidays(timeline):
        raise InputError(NO_DATES)
    if len(values) > MOST_VALUES:
        raise InputError(f"{quoted(name)} has over {MOST_VALUES} values. Choose a wider attribute.")
    code = calendar_named(usual)
    given = {value: calendar_named(text) for value, text in by_value.items()}
    guessed = guess_calendars(values, code) if set(values) - set(given) else {}
    return {"holidays": code, "holidays_by": name, "holidays_of": guessed | given}


def _attribute_among(text: str, names: Iterable[str]) -> str:
    if not text:
        return ""
    spelled = {" ".join(name.casefold().split()): name for name in names}
    if name := spelled.get(" ".join(text.casefold().split())):
        return name
    have = some_of(sorted(spelled.values())) or "none"
    raise InputError(f"There is no attribute {quoted(text)} for the holidays. There are: {have}.")


@cache
def _regions_by_name() -> dict[str, list[str]]:
    found = defaultdict(list)
    for code, title in calendar_choices().items():
        if "-" in code:
            for name in {code.partition("-")[2], title.partition(": ")[2]}:
                found[name.casefold()].append(code)
    return found
