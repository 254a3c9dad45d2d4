"""Forms for what a person knows about a series and its history."""

from typing import Any

from django import forms

from fdss.complexity.statements import RELEVANT_FROM, REVIVED
from fdss.display.forms import NumberField
from fdss.errors import InputError
from fdss.series.models import Correction
from fdss.tables.parsing.periods import period_named
from fdss.workbench.task import Task
from forecasting.knowledge import FEATURES, READINGS, CausalForces

FORCES = {
    CausalForces.GROWTH: "Growth: they push it up",
    CausalForces.DECAY: "Decay: they push it down",
    CausalForces.SUPPORTING: "Supporting: they reinforce its trend",
    CausalForces.OPPOSING: "Opposing: they work against its trend",
    CausalForces.REGRESSING: "Regressing: they pull it back to a mean",
    CausalForces.UNKNOWN: "I do not know",
}
WORDS = {"true": "Yes", "false": "No"}


class KnowledgeForm(forms.Form):
    """A field for each thing that can be stated. The values are checked by the service."""

    MAIN = ("causal_forces", "cycles", "functional_form", RELEVANT_FROM, "mean")

    def __init__(self, *args: Any, empty: str = "Let the system decide", **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.auto_id = "stated_%s"
        for name, feature in (FEATURES | READINGS | {REVIVED.name: REVIVED}).items():
            choices = {one: WORDS.get(one, one.capitalize()) for one in feature.choices}
            self.fields[name] = (
                forms.ChoiceField(choices={"": empty} | choices) if choices else forms.CharField()
            )
            self.fields[name].label = feature.title
        unstated = "Not stated" if empty == "Let the system decide" else empty
        self.fields["causal_forces"].choices = {"": unstated} | FORCES  # type: ignore[attr-defined]
        self.fields["cycles"].choices = {"": unstated} | WORDS  # type: ignore[attr-defined]
        self.fields[RELEVANT_FROM] = forms.CharField(
            label="Use history from", help_text="Such as 2021-03. Earlier data is left out."
        )
        self.fields["mean"] = forms.CharField(label="Mean to return to", help_text="If regressing.")
        for field in self.fields.values():
            field.required = False

    def main_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.MAIN]

    def overruling_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in self.MAIN]

    def stated(self) -> dict[str, str]:
        """Only what was sent, so that a form with one field leaves the others as they are."""
        return {name: value for name, value in self.cleaned_data.items() if name in self.data}


class ForcesForm(forms.Form):
    forces = forms.TypedChoiceField(
        label="For those whose forces nobody has stated",
        choices=FORCES,
        coerce=CausalForces,
        widget=forms.RadioSelect,
    )


class CorrectionForm(forms.Form):
    period = forms.CharField(max_length=40)
    kind = forms.ChoiceField(
        label="Treat it as",
        choices=[
            (Correction.Kind.ONE_OFF, "A one-off: use the estimate"),
            (Correction.Kind.MISSING, "Missing: use the estimate"),
            (Correction.Kind.OWN_VALUE, "My own value"),
            (Correction.Kind.RESTORED, "As it was uploaded"),
        ],
    )
    value = NumberField(required=False, label="Own value")
    reason = forms.CharField(max_length=500, label="Why")

    def __init__(self, *args: Any, task: Task, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.auto_id = "correction_%s"
        self.task = task
        example = task.cycle.dataset.timeline.name(task.history.end)
        self.fields["period"].widget.attrs |= {"placeholder": example, "size": 12}

    def clean_period(self) -> int:
        try:
            return period_named(self.cleaned_data["period"], self.task.cycle.dataset.timeline)
        except InputError as error:
            raise forms.ValidationError(str(error)) from None
