from django import forms
from django.core.files.uploadedfile import UploadedFile

from fdss.accounts.models import User
from fdss.tables.limits import MAX_FILE_BYTES
from forecasting.engine import MAX_HORIZON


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


class DatasetForm(forms.Form):
    name = forms.CharField(max_length=200)
    horizon = forms.IntegerField(
        min_value=1,
        max_value=MAX_HORIZON,
        label="Periods to forecast",
        help_text="A change applies from the next cycle.",
    )
    members = forms.ModelMultipleChoiceField(
        User.objects.filter(is_active=True),
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text="Only members and admins can see this dataset.",
    )
