"""The choice of holidays: for the whole dataset, or for each value of an attribute."""

from typing import Any

from django import forms
from django.http import QueryDict

from fdss.display.forms import errors_on
from fdss.errors import InputError
from fdss.series.attributes import MOST_VALUES, attributes_in
from fdss.series.holidays import (
    calendar_named,
    guess_calendars,
    has_holidays,
    holiday_settings,
    values_of,
)
from fdss.series.levels import on_one_line
from fdss.series.models import Dataset
from forecasting.effects.calendars import calendar_title, country_titles


class CalendarField(forms.CharField):
    """Typed as a name or a code, with the page's list `calendars` to suggest one."""

    def __init__(self, placeholder: str = "None", **options: Any) -> None:
        attrs = {"list": "calendars", "placeholder": placeholder, "autocomplete": "off"}
        super().__init__(required=False, max_length=100, widget=forms.TextInput(attrs), **options)

    def clean(self, value: Any) -> str:
        try:
            return calendar_named(super().clean(value))
        except InputError as error:
            raise forms.ValidationError(str(error)) from None

    def suggestions(self) -> list[str]:
        return country_titles()


class HolidaysForm(forms.Form):
    """Values go by number, since they can hold anything. What is not posted stays."""

    holidays = CalendarField(
        label="Country or region", help_text="Such as Germany, US or Australia: Victoria."
    )
    holidays_by = forms.ChoiceField(required=False, label="A calendar for each")

    def __init__(self, data: QueryDict | None, *, dataset: Dataset, tried: QueryDict) -> None:
        """`tried` is a choice that is not yet saved, whose guesses are to be shown."""
        self._dataset, self.applies = dataset, has_holidays(dataset.timeline)
        held = attributes_in(dataset.latest_cycle).order_by("name").values_list("name", flat=True)
        names = {on_one_line(name): name for name in [*held.distinct(), dataset.holidays_by]}
        asked = (tried if data is None else data).dict()
        initial = {
            "holidays": asked.get("holidays", calendar_title(dataset.holidays)),
            "holidays_by": asked.get("holidays_by", on_one_line(dataset.holidays_by)),
        }
        self.attribute = names.get(str(initial["holidays_by"]), "")
        self._values = values_of(dataset, self.attribute)[:MOST_VALUES] if self.attribute else []
        codes = self._codes(str(initial["holidays"]))
        # The fields are named for their attribute, or one's could be taken for another's.
        self._prefix = f"calendar_{list(names.values()).index(self.attribute)}_" * bool(
            self._values
        )
        for at, value in enumerate(self._values):
            initial[f"{self._prefix}{at}"] = calendar_title(codes.get(value, ""))
        super().__init__(None if data is None else initial | asked, initial=initial)
        offered = [("", "No attribute"), *(pair for pair in names.items() if pair[0])]
        self.fields["holidays_by"].choices = offered  # type: ignore[attr-defined]
        self.has_attributes = len(offered) > 1
        for at, value in enumerate(self._values):
            self.fields[f"{self._prefix}{at}"] = CalendarField("As above", label=value)

    def by_value(self) -> list[forms.BoundField]:
        return [self[f"{self._prefix}{at}"] for at in range(len(self._values))]

    def clean(self) -> dict[str, Any]:
        if not self.errors:
            data = self.cleaned_data
            codes = {value: data[f"{self._prefix}{at}"] for at, value in enumerate(self._values)}
            with errors_on(self):
                return holiday_settings(self._dataset, data["holidays"], self.attribute, codes)
        return self.cleaned_data

    def _codes(self, usual: str) -> dict[str, str]:
        is_as_stored = self.attribute == self._dataset.holidays_by
        stored: dict[str, str] = self._dataset.holidays_of if is_as_stored else {}
        if set(self._values) <= set(stored):
            return stored
        try:
            return guess_calendars(self._values, calendar_named(usual)) | stored
        except InputError:
            return guess_calendars(self._values) | stored
