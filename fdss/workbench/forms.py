from typing import Any, Self

import numpy as np
from django import forms
from django.http import QueryDict
from django.utils.http import urlencode

from fdss.complexity.statements import RELEVANT_FROM
from fdss.display.forms import NumberField
from fdss.display.numbers import decimals_for, format_number
from fdss.errors import InputError
from fdss.series.models import Correction
from fdss.tables.periods import period_named
from fdss.workbench.adjustments import Proposal
from fdss.workbench.groups import Group
from fdss.workbench.models import Adjustment, Reason
from fdss.workbench.task import Task
from forecasting.arrays import Floats
from forecasting.knowledge import FEATURES, CausalForces
from forecasting.methods.catalogue import METHODS

FORCES = {
    CausalForces.GROWTH: "Growth: they push it up",
    CausalForces.DECAY: "Decay: they push it down",
    CausalForces.SUPPORTING: "Supporting: they reinforce its trend",
    CausalForces.OPPOSING: "Opposing: they work against its trend",
    CausalForces.REGRESSING: "Regressing: they pull it back to a mean",
    CausalForces.UNKNOWN: "I do not know",
}
WORDS = {"true": "Yes", "false": "No"}


class ReasonForm(forms.Form):
    """What every way of adjusting asks for."""

    reason = forms.ModelChoiceField(
        Reason.objects.filter(is_active=True),
        empty_label="Choose…",
        error_messages={"required": "Choose a reason."},
    )
    note = forms.CharField(max_length=2_000, required=False)
    seen = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, data: QueryDict | None, *, version: int) -> None:
        super().__init__(data.copy() if data is not None else None, initial={"seen": version})
        # A page that comes back shows any other editor's change, so sending it again is a decision.
        if self.is_bound:
            self._seen = self.data.get("seen", "")
            self.data["seen"] = str(version)  # type: ignore[index]

    def version_seen(self) -> int:
        return int(self._seen) if self._seen.isdecimal() else -1

    def proposal_of(self, numbers: Floats, way: Adjustment.Way, *methods: str) -> Proposal:
        data = self.cleaned_data
        return Proposal(numbers, data["reason"], data["note"], way, methods)


class GridForm(ReasonForm):
    """A cell for each period. An empty one keeps the number that shows through it."""

    def add_cells(self, periods: list[str], beneath: Floats, typed: Floats) -> None:
        self._names, decimals = [f"p{step}" for step in range(len(periods))], decimals_for(beneath)
        for name, period, base, own in zip(self._names, periods, beneath, typed, strict=True):
            shown = "" if np.isnan(own) else f"{own:,}".removesuffix(".0")
            self.fields[name] = NumberField(label=period, required=False, initial=shown)
            self.fields[name].widget.attrs |= {
                "aria-label": f"Your forecast for {period}",
                "placeholder": format_number(base, decimals),
                "data-system": repr(float(base)),
                "size": 1,
            }
        self.fields["p0"].widget.attrs["data-key"] = "e"

    def cells(self) -> list[forms.BoundField]:
        return [self[name] for name in self._names]

    def numbers(self) -> Floats:
        """Also for a form that is still being filled in: a bad cell counts as empty."""
        self.is_valid()
        return np.array([self.cleaned_data.get(name) for name in self._names], dtype=float)


class AdjustmentForm(GridForm):
    methods = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, data: QueryDict | None = None, *, task: Task) -> None:
        super().__init__(data, version=task.state.version)
        self.add_cells(task.forecast.period_names, task.forecast.point, task.numbers)

    @classmethod
    def filled_with(cls, proposal: Proposal, *, task: Task) -> Self:
        given = {f"p{step}": one for step, one in enumerate(proposal.numbers) if np.isfinite(one)}
        about = {"reason": proposal.reason.pk, "note": proposal.note, "seen": task.state.version}
        return cls(QueryDict(urlencode(given | about)), task=task)

    def clean_methods(self) -> list[str]:
        names: list[str] = self.cleaned_data["methods"].split()
        if not set(names) <= set(METHODS):
            raise forms.ValidationError("There is no such method.")
        return names

    def proposal(self) -> Proposal:
        methods = self.cleaned_data["methods"]
        way = Adjustment.Way.METHODS if methods else Adjustment.Way.GRID
        return self.proposal_of(self.numbers(), way, *methods)


class GroupForm(GridForm):
    def __init__(self, data: QueryDict | None, *, group: Group) -> None:
        super().__init__(data, version=group.version)
        self.add_cells(group.tasks[0].forecast.period_names, group.final, group.final * np.nan)
        self._locks = data.getlist("lock") if data else []

    def locked(self) -> set[int]:
        return {int(text) for text in self._locks if text.isdecimal()}

    def total(self) -> Proposal:
        return self.proposal_of(self.numbers(), Adjustment.Way.GROUP)


class KnowledgeForm(forms.Form):
    """A field for each thing that can be stated. The values are checked by the service."""

    MAIN = ("causal_forces", "cycles", "functional_form", RELEVANT_FROM, "mean")

    def __init__(self, *args: Any, empty: str = "Let the system decide", **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.auto_id = "stated_%s"
        for name, feature in FEATURES.items():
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
