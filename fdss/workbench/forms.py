"""Forms for the ways of adjusting."""

from typing import Self

import numpy as np
from django import forms
from django.http import QueryDict
from django.utils.http import urlencode

from fdss.display.forms import NumberField
from fdss.display.numbers import decimals_for, format_number
from fdss.workbench.adjustments import Proposal
from fdss.workbench.groups import Group
from fdss.workbench.models import Adjustment, Reason
from fdss.workbench.task import Task
from forecasting.arrays import Floats
from forecasting.methods.catalogue import METHODS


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
