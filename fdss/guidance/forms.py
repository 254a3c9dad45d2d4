from dataclasses import asdict
from typing import Any

from django import forms

from fdss.guidance.policy import NoteRule, Stance


def _switch(label: str, on: str, off: str) -> forms.TypedChoiceField:
    choices = [(True, on), (False, off)]
    return forms.TypedChoiceField(label=label, choices=choices, coerce=lambda text: text == "True")


class StanceForm(forms.Form):
    layered = _switch("Display", "Details in layers", "All on one page")
    live_advice = _switch("Advice", "While typing", "After submitting")
    ordered_steps = _switch("Process", "Steps in order", "Free")
    own_history_needs_forces = _switch("Own values in history", "Once forces are known", "Always")
    hide_losing_methods = _switch("Methods", "Hide steady losers", "Offer all")
    small_change = forms.FloatField(
        label="Small is under this share of the usual error", min_value=0, max_value=1
    )
    decline_small = _switch("Small changes", "Decline", "Allow, and point out")
    bounds = forms.TypedChoiceField(
        label="Approval limits",
        choices=[(80, "The 80% interval"), (95, "The 95% interval")],
        coerce=int,
    )
    note = forms.TypedChoiceField(
        label="A note is needed",
        choices=[("never", "Never"), ("upward", "For upward changes"), ("always", "Always")],
        coerce=NoteRule,
    )

    def __init__(self, data: Any, *, prefix: str, current: Stance) -> None:
        super().__init__(data, prefix=prefix, initial=asdict(current))

    def stance(self) -> Stance:
        return Stance(**self.cleaned_data)


class NoteForm(forms.Form):
    why = forms.CharField(max_length=500, label="Why this change")
