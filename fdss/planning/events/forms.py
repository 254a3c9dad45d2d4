"""The forms of the calendar."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.http import QueryDict

from fdss.display.forms import NumberField, errors_on
from fdss.planning.events.days import day_name, days_named
from fdss.planning.events.drafts import Draft, Kinds, Why, usual_reason
from fdss.planning.events.scopes import Directory, Scope
from fdss.series.forms import UploadForm
from fdss.series.levels import on_one_line
from fdss.tables.limits import MAX_NAME
from fdss.workbench.models import Reason
from forecasting.effects.known import LONGEST_KIND

LARGEST_SIZE = 100  # Times the forecast.


class SizeField(NumberField):
    """Typed in percent, and cleaned to a share."""

    widget = forms.TextInput({"placeholder": "+30", "autocomplete": "off"})

    def to_python(self, value: Any) -> float | None:
        percent = super().to_python(str(value or "").replace("%", ""))
        if percent is not None and not -100 <= percent <= 100 * LARGEST_SIZE:
            raise forms.ValidationError(f"Give a size from −100% to +{100 * LARGEST_SIZE:,}%.")
        if percent and abs(percent) < 1 and "%" not in value:
            raise forms.ValidationError(f"Write {percent * 100:g} or {percent:g}%, as you mean it.")
        return None if percent is None else percent / 100


def size_as_typed(size: float | None) -> str:
    return "" if size is None else f"{size * 100:+.10g}%"


class WhyForm(forms.Form):
    reason = forms.ModelChoiceField(
        Reason.objects.filter(is_active=True),
        initial=usual_reason,
        empty_label=None,
        required=False,
    )
    note = forms.CharField(max_length=1_500, required=False, label="What you know")

    def why(self) -> Why:
        return Why(self.cleaned_data["reason"] or usual_reason(), self.cleaned_data["note"])


class SizeForm(WhyForm):
    size = SizeField(label="Change while it lasts, in %")
    field_order = ("size",)


class EventsUploadForm(UploadForm):
    date_order = forms.ChoiceField(
        required=False,
        label="Dates like 03/04/2024 have",
        choices={"": "Detect", "day-first": "The day first", "month-first": "The month first"},
    )


class EventForm(WhyForm):
    """Attributes go by number, since their names can hold anything."""

    name = forms.CharField(max_length=MAX_NAME)
    kind = forms.CharField(
        max_length=LONGEST_KIND,
        required=False,
        widget=forms.TextInput({"list": "kinds", "autocomplete": "off"}),
        help_text="Events of a kind learn their size from each other. If empty, it is the name.",
    )
    start = forms.CharField(max_length=40, label="First day")
    end = forms.CharField(max_length=40, label="Last day", required=False)
    series = forms.CharField(
        required=False,
        label="Only these series",
        help_text="One name to a line.",
        widget=forms.Textarea({"rows": 2}),
    )
    size = SizeField(label="Change while it lasts, in %", required=False)

    def __init__(
        self,
        data: QueryDict | None,
        *,
        directory: Directory,
        scope: Scope,
        initial: Mapping[str, str],
    ) -> None:
        self._directory, cycle = directory, directory.cycle
        self.kinds, chosen = Kinds(cycle), dict(scope.attributes)
        offered: dict[str, Sequence[str]] = dict(cycle.dataset.filters)
        for name, value in chosen.items():
            offered[name] = list(dict.fromkeys([*offered.get(name, []), value]))
        self._names = list(offered)
        keys = "\n".join(on_one_line(directory.keys[one]) for one in sorted(scope.series or ()))
        places = {f"by_{at}": on_one_line(chosen.get(name, "")) for at, name in enumerate(offered)}
        super().__init__(data, initial={"series": keys, **places, **initial})
        for at, (name, values) in enumerate(offered.items()):
            choices = [("", "All"), *((on_one_line(value), value) for value in values)]
            self.fields[f"by_{at}"] = forms.ChoiceField(label=name, choices=choices, required=False)
        timeline = cycle.dataset.timeline
        self.fields["start"].help_text = f"Such as {timeline.name(cycle.origin + 1)}."
        self.fields["end"].help_text = "Empty if it is the same."
        if not timeline.dated:
            self.fields["start"].label, self.fields["end"].label = "First period", "Last period"

    @staticmethod
    def typed(draft: Draft, directory: Directory) -> dict[str, str]:
        timeline = directory.cycle.dataset.timeline
        return {
            "name": draft.name,
            "kind": draft.kind,
            "start": day_name(timeline, draft.first_day),
            "end": day_name(timeline, draft.last_day),
            "size": size_as_typed(draft.stated),
        }

    def attributes(self) -> list[forms.BoundField]:
        return [self[f"by_{at}"] for at in range(len(self._names))]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        data["kind"] = self.kinds.named(data.get("kind", ""), data.get("name", ""))
        if "start" in data:
            with errors_on(self):
                dataset = self._directory.cycle.dataset
                data["days"] = days_named(dataset, data["start"], data.get("end", ""))
        chosen = {name: data.get(f"by_{at}", "") for at, name in enumerate(self._names)}
        keys = filter(None, map(str.strip, data.get("series", "").splitlines()))
        with errors_on(self):
            data["scope"] = self._directory.scope({k: v for k, v in chosen.items() if v}, keys)
        return data

    def draft(self) -> Draft:
        data = self.cleaned_data
        first, last = data["days"]
        return Draft(data["name"], data["kind"], first, last, data["scope"], data["size"])
