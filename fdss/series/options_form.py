"""The reading options as a form. They live in the preview's address."""

from typing import Any

from django import forms
from django.utils.dates import MONTHS
from django.utils.http import urlencode

from fdss.tables.limits import MAX_PERIODS
from fdss.tables.options import EVERY_MEASURE, NO_COLUMN, ReadOptions
from fdss.tables.reading import Preview, Reading
from forecasting.frequency import Frequency

DETECT = ("", "Detect")
ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp932": "Japanese",
    "gbk": "Chinese",
}
WEEK_NUMBERS = {
    "iso": "ISO: has 4 January, from Monday",
    "sunday": "Has 4 January, from Sunday",
    "monday-jan-1": "Has 1 January, from Monday",
    "sunday-jan-1": "Has 1 January, from Sunday",
    "first-monday": "Starts on the first Monday",
    "first-sunday": "Starts on the first Sunday",
}


def _choice(label: str, *choices: tuple[str, str]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[DETECT, *choices], required=False)


class Names(forms.MultipleChoiceField):
    def valid_value(self, value: str) -> bool:
        return "\0" not in value  # The reader says so if there is no such column.


class OptionsForm(forms.Form):
    sheet = forms.CharField(required=False, widget=forms.Select, strip=False)
    period_column = forms.CharField(required=False, widget=forms.Select, label="Periods are in")
    value_column = forms.CharField(required=False, widget=forms.Select, label="Values are in")
    series_columns = Names(
        required=False, widget=forms.CheckboxSelectMultiple, label="A series for each"
    )
    drivers = Names(required=False)  # Its boxes are beside what was understood.
    frequency = _choice("Frequency", *((one, one.capitalize()) for one in Frequency))
    fiscal_year_start = forms.TypedChoiceField(
        label="The fiscal year starts in",
        choices=[DETECT, *MONTHS.items()],
        coerce=int,
        empty_value=None,
        required=False,
    )
    fiscal_year_named = _choice(
        "The fiscal year 2024", ("start", "Starts in 2024"), ("end", "Ends in 2024")
    )
    week_numbers = _choice("Week 1", *WEEK_NUMBERS.items())
    period_dates = _choice(
        "Several weeks are dated by", ("first", "Their first day"), ("last", "Their last day")
    )
    gaps = _choice("A period with no value is", ("missing", "Unknown"), ("zero", "Zero"))
    duplicates = _choice(
        "Rows for the same period", ("sum", "Add up"), ("mean", "Average"), ("refuse", "Refuse")
    )
    subtotals = _choice("Subtotals", ("drop", "Leave out"), ("keep", "Keep as series"))
    final_zeros = _choice("Zeros that end every series", ("drop", "Leave out"), ("keep", "Keep"))
    letter_case = _choice("Letter case in names", ("ignore", "Ignore"), ("keep", "Tells apart"))
    date_order = _choice("Dates", ("day-first", "Day first"), ("month-first", "Month first"))
    decimal = _choice("Numbers", (".", "1,234.5"), (",", "1.234,5"))
    encoding = _choice("Text encoding", *ENCODINGS.items())
    season_length = forms.IntegerField(
        required=False, min_value=1, max_value=MAX_PERIODS, label="Periods in a season"
    )
    join_sheets = forms.BooleanField(required=False, label="Join the sheets")
    count_rows = forms.BooleanField(required=False, label="Count the rows")
    row_order = forms.BooleanField(required=False, label="Take the rows in order")
    drop_incomplete = forms.BooleanField(required=False, label="Leave out incomplete periods")

    def options(self) -> ReadOptions:
        ticked = self.cleaned_data["drivers"]
        drivers = [name for name in ticked if name != NO_COLUMN] or ticked
        return ReadOptions.from_json(self.cleaned_data | {"drivers": drivers})

    def offer(self, preview: Preview) -> None:
        """List the file's own sheets and columns, and hide what does not apply to it."""
        columns = preview.label_columns[:60]
        self._list("sheet", [DETECT], preview.sheets if len(preview.sheets) > 1 else [])
        self._list("series_columns", [(NO_COLUMN, "Nothing: one series")], columns)
        down = [] if preview.periods_across else columns
        self._list("period_column", [DETECT], down)
        every = [EVERY_MEASURE] * bool(preview.measures)
        self._list("value_column", [DETECT], preview.measures + every or down)
        unneeded = ["drivers", "encoding"] if preview.sheets else ["drivers"]
        unneeded += ["join_sheets"] * (len(preview.sheets) < 2)
        for name in unneeded + (["count_rows", "row_order"] if preview.periods_across else []):
            del self.fields[name]

    def hide_other_calendars(self, reading: Reading) -> None:
        """Those fields that are empty, and could change nothing in this file."""
        known = reading.precedent
        applies = {
            "fiscal_year_named": known.fiscal_year or reading.timeline.year_start > 1,
            "week_numbers": known.week_system,
            "period_dates": reading.timeline.weeks or known.long_weeks,
        }
        for name, does in applies.items():
            if not (does or self.cleaned_data.get(name)):
                del self.fields[name]

    def _list(self, name: str, fixed: list[tuple[str, str]], found: list[str]) -> None:
        chosen = self.cleaned_data.get(name) or []
        kept = [
            one for one in ([chosen] if isinstance(chosen, str) else chosen) if one != NO_COLUMN
        ]
        if names := list(dict.fromkeys(found + kept)):
            self.fields[name].widget.choices = [*fixed, *((one, one) for one in names)]
        else:
            del self.fields[name]


def as_query(options: ReadOptions, changes: dict[str, Any] | None = None) -> str:
    return urlencode(options.to_json() | (changes or {}), doseq=True)
