from typing import cast

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import QueryDict
from django.utils.dates import MONTHS

from fdss.accounts.models import MANAGING, User
from fdss.series.holidays_form import CalendarField
from fdss.series.models import Adding, Dataset
from fdss.tables.limits import MAX_FILE_BYTES
from fdss.tables.reading import some_of
from forecasting.context import MAX_HORIZON, Estimate


class UploadForm(forms.Form):
    file = forms.FileField(
        max_length=255,
        error_messages={"required": "Choose a file.", "empty": "This file is empty."},
    )

    def clean_file(self) -> "UploadedFile[bytes]":
        file: UploadedFile[bytes] = self.cleaned_data["file"]
        if file and (file.size or 0) > MAX_FILE_BYTES:
            raise forms.ValidationError(
                f"This file is larger than {MAX_FILE_BYTES // 10**6} MB. Split it into parts."
            )
        return file


class NewDatasetForm(forms.Form):
    name = forms.CharField(max_length=200, label="Dataset name")
    horizon = forms.IntegerField(min_value=1, max_value=MAX_HORIZON, label="Periods to forecast")
    adding = forms.ChoiceField(
        required=False,
        choices=Adding.choices,
        widget=forms.RadioSelect,
        label="Do the series add up?",
        help_text="Reconciling forecasts each total too, and pulls the series toward it.",
    )
    hierarchy = forms.CharField(required=False, widget=forms.HiddenInput)
    price_attribute = forms.CharField(required=False)
    currency = forms.CharField(required=False, max_length=10, widget=forms.TextInput({"size": 6}))
    holidays = CalendarField(label="Holidays of", placeholder="A country or region (optional)")
    holidays_by = forms.CharField(required=False)

    def clean_adding(self) -> str:
        return str(self.cleaned_data["adding"] or Adding.BOTTOM_UP)


class DatasetForm(forms.Form):
    name = forms.CharField(max_length=200)
    horizon = forms.IntegerField(
        min_value=1,
        max_value=MAX_HORIZON,
        label="Periods to forecast",
        help_text="A change applies from the next cycle.",
    )
    fiscal_year_start = forms.TypedChoiceField(
        coerce=int,
        empty_value=None,
        required=False,
        label="The fiscal year starts in",
        help_text="Quarters and years follow it. No period changes its dates.",
    )
    carries_adjustments = forms.BooleanField(
        required=False,
        label="Carry adjustments into the next cycle",
        help_text="Those to periods still ahead stay in force. Otherwise they are only offered.",
    )
    estimate = forms.ChoiceField(
        required=False,
        label="Forecast",
        choices={"mean": "The expected demand (mean)", "median": "The middle outcome (median)"},
        help_text="Means add up to the right total. Medians are lower where demand is spiky.",
    )
    borrows = forms.BooleanField(
        required=False,
        label="Let young series borrow a season",
        help_text="With under two cycles of history, a series takes that of related series.",
    )
    whole_units = forms.BooleanField(
        required=False,
        label="Plan in whole units",
        help_text="A rate of 0.25 a period becomes one unit in every fourth, so totals hold. "
        "The open cycle is forecast again.",
    )
    immaterial_percent = forms.FloatField(
        required=False,
        min_value=0,
        max_value=5,
        label="No manager is needed for a change under (% of the total)",
        help_text="Of the dataset's forecast for a period or, beyond 100 series, of 100 average "
        "ones. With 0, every change beyond its limits waits.",
    )
    members = forms.ModelMultipleChoiceField(
        User.objects.filter(is_active=True),
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text="Only members and admins can see this dataset.",
    )

    def __init__(self, data: QueryDict | None, *, dataset: Dataset, by: User) -> None:
        super().__init__(data)
        self.initial = {name: getattr(dataset, name) for name in self.fields}
        self.initial["members"] = dataset.members.filter(is_active=True)
        months = [(month, MONTHS[month]) for month in dataset.timeline.year_starts]
        cast(forms.ChoiceField, self.fields["fiscal_year_start"]).choices = months
        if len(months) == 1:
            del self.fields["fiscal_year_start"]
        if dataset.estimate == Estimate.SMOOTHED:
            field = cast(forms.ChoiceField, self.fields["estimate"])
            field.choices = [("smoothed", "As before: near the median"), *field.choices]  # type: ignore[misc]
        self.fields["immaterial_percent"].disabled = not by.can_manage
        managers = User.objects.filter(is_active=True, role__in=MANAGING)
        if User.objects.filter(is_active=True).count() > 1:
            able = some_of(list(managers))
            self.fields["members"].help_text += f" As members, {able} can approve and publish."

    def clean_fiscal_year_start(self) -> int:
        return int(self.cleaned_data["fiscal_year_start"] or self.initial["fiscal_year_start"])

    def clean_estimate(self) -> str:
        return str(self.cleaned_data["estimate"] or self.initial["estimate"])

    def clean_immaterial_percent(self) -> float:
        given = self.cleaned_data["immaterial_percent"]
        return float(self.initial["immaterial_percent"] if given is None else given)
