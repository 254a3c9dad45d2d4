"""Forms for the ways of adjusting."""

from typing import Self

import numpy as np
from django import forms
from django.http import QueryDict
from django.utils.http import urlencode

from fdss.display.forms import NumberField
from fdss.display.numbers import format_entered, format_number, whole_number
from fdss.workbench.adjusting.proposals import Proposal
from fdss.workbench.models import Adjustment, Reason
from fdss.workbench.task import Task
from fdss.workbench.totals.group import Group
from forecasting.arrays import Floats
from forecasting.methods.catalogue import METHODS

JOINT = "|"


class ReasonField(forms.ModelChoiceField[Reason]):
    def label_from_instance(self, obj: Reason) -> str:
        return f"{obj} (firm fact)" if obj.is_firm_fact else str(obj)


class ReasonForm(forms.Form):
    """What every way of adjusting asks for."""

    reason = ReasonField(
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
        return whole_number(self._seen, -1)

    def proposal_of(self, numbers: Floats, way: Adjustment.Way, *methods: str) -> Proposal:
        data = self.cleaned_data
        return Proposal(numbers, data["reason"], data["note"], way, methods)


class GridForm(ReasonForm):
    """A cell for each period. An empty one keeps the number that shows through it."""

    was = forms.CharField(required=False, widget=forms.HiddenInput)  # The cells as first shown.

    def add_cells(self, periods: list[str], beneath: Floats, own: Floats, decimals: int) -> None:
        self._names, self._own = [f"p{offset}" for offset in range(len(periods))], own
        self._shown = [format_entered(value, decimals) for value in own]
        for name, period, base, shown in zip(
            self._names, periods, beneath, self._shown, strict=True
        ):
            self.fields[name] = NumberField(label=period, required=False, initial=shown)
            self.fields[name].widget.attrs |= {
                "aria-label": f"Your forecast for {period}",
                "placeholder": format_number(base, decimals),
                "data-system": repr(float(base)),
                "size": 1,
            }
        self.fields["p0"].widget.attrs["data-key"] = "e"
        self.initial["was"] = JOINT.join(self._shown)
        if self.is_bound:
            self._catch_up()

    def _catch_up(self) -> None:
        """Cells that the person left alone take today's numbers, so a colleague's are kept."""
        was = self.data.get("was", "").split(JOINT) if "was" in self.data else []
        for name, before, shown in zip(self._names, was, self._shown, strict=False):
            if self.data.get(name, "").strip() == before:
                self.data[name] = shown  # type: ignore[index]
        self.data["was"] = self.initial["was"]  # type: ignore[index]

    def _is_as_shown(self) -> list[bool]:
        typed = (self.data.get(name, "").strip() for name in self._names)
        return [text == shown for text, shown in zip(typed, self._shown, strict=True)]

    @property
    def has_typing(self) -> bool:
        return "p0" in self.data and not all(self._is_as_shown())

    def cells(self) -> list[forms.BoundField]:
        return [self[name] for name in self._names]

    def numbers(self) -> Floats:
        """Also for a form that is still being filled in: a bad cell counts as empty.

        A cell that is left as it was shown keeps all the digits of its number.
        """
        self.is_valid()
        typed = np.array([self.cleaned_data.get(name) for name in self._names], dtype=float)
        return np.where(self._is_as_shown(), self._own, typed)


class AdjustmentForm(GridForm):
    methods = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(
        self, data: QueryDict | None = None, *, task: Task, has_focus: bool = False
    ) -> None:
        super().__init__(data, version=task.state.version)
        self.add_cells(task.forecast.period_names, task.forecast.point, task.draft, task.decimals)
        self.fields["p0"].widget.attrs["autofocus"] = has_focus

    @classmethod
    def filled_with(cls, proposal: Proposal, *, task: Task) -> Self:
        texts = (format_entered(number, task.decimals) for number in proposal.numbers)
        given = {f"p{offset}": text for offset, text in enumerate(texts)}
        about = {"reason": proposal.reason.pk, "note": proposal.note, "seen": task.state.version}
        return cls(
            QueryDict(urlencode(given | {name: str(one) for name, one in about.items()})), task=task
        )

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
        self.add_cells(group.periods, group.final, group.final * np.nan, group.decimals)
        self._locks = data.getlist("lock") if data else []

    def locked(self) -> set[int]:
        return {one for one in map(whole_number, self._locks) if one is not None}

    def total(self) -> Proposal:
        return self.proposal_of(self.numbers(), Adjustment.Way.GROUP)
