from django import forms

from fdss.workbench.adjusting.forms import ReasonField
from fdss.workbench.models import Reason


class WhyForm(forms.Form):
    """One reason and one note go with all the rows that are saved together."""

    reason = ReasonField(
        Reason.objects.filter(is_active=True),
        empty_label="Choose…",
        error_messages={"required": "Choose a reason."},
    )
    note = forms.CharField(max_length=2_000, required=False)
