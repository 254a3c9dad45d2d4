"""Forms for products that come and go."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms

from fdss.display.forms import NumberField, errors_on
from fdss.errors import InputError
from fdss.series.models import Cycle
from fdss.tables.limits import MAX_NAME
from fdss.tables.parsing.periods import period_named
from fdss.workbench.products.changes import Launch
from fdss.workbench.products.leftovers import LeftoversError
from forecasting.context import MAX_HORIZON

MOST_LIKES, LARGEST_SCALE = 20, 10_000


class PeriodField(forms.CharField):
    def __init__(self, cycle: Cycle, **options: Any) -> None:
        self.timeline = cycle.dataset.timeline
        example = self.timeline.name(cycle.origin + 1)
        super().__init__(max_length=40, help_text=f"Such as {example}.", **options)

    def clean(self, value: Any) -> int | None:
        try:
            return period_named(text, self.timeline) if (text := super().clean(value)) else None
        except InputError as error:
            raise forms.ValidationError(str(error)) from None


class MayEndForm(forms.Form):
    """Its box for dropping adjusted numbers shows only once there are some to drop."""

    drops_leftovers = forms.BooleanField(
        required=False,
        label="Drop the adjusted numbers after the end, in every series that this ends",
        help_text="They do not pass to a replacement, which you can adjust once it is forecast.",
        widget=forms.HiddenInput,
    )

    @contextmanager
    def saving(self) -> Iterator[None]:
        with errors_on(self):
            try:
                yield
            except LeftoversError:
                self.fields["drops_leftovers"].widget = forms.CheckboxInput()
                self.order_fields(["drops_leftovers"])
                raise


class LaunchForm(MayEndForm):
    key = forms.CharField(
        max_length=MAX_NAME,
        label="Name",
        help_text="As your files will write it, so that its sales find it. "
        "A young series that is here already can be named too.",
    )
    relation = forms.ChoiceField(
        label="How it comes",
        choices={
            "like": "It sells beside these, and is like them",
            "succeeds": "It replaces this one",
        },
        initial="like",
        widget=forms.RadioSelect,
    )
    likes = forms.CharField(
        label="Series", help_text="One name to a line.", widget=forms.Textarea({"rows": 2})
    )
    scale = NumberField(label="Expected sales, in % of theirs", initial=100)
    ramp = forms.IntegerField(
        min_value=1,
        max_value=MAX_HORIZON,
        initial=1,
        label="Periods until it sells in full",
        help_text="With 3, it sells a third, two thirds and then all. A replacement has no ramp.",
    )
    everywhere = forms.BooleanField(
        required=False,
        label="Do the same wherever that product sells",
        help_text="For every series whose name has the part that yours replaces.",
    )
    note = forms.CharField(max_length=2_000, label="What you know")

    def __init__(self, *args: Any, cycle: Cycle, has_parts: bool, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["period"] = PeriodField(cycle, label="Launch")
        self.order_fields(["key", "relation", "likes", "period"])
        if not has_parts:
            del self.fields["everywhere"]

    def clean_likes(self) -> list[str]:
        keys = [line.strip() for line in self.cleaned_data["likes"].splitlines() if line.strip()]
        if len(keys) > MOST_LIKES:
            raise forms.ValidationError(f"Name at most {MOST_LIKES} series.")
        return keys

    def clean_scale(self) -> float:
        if not 0 < (percent := self.cleaned_data["scale"]) <= LARGEST_SCALE:
            raise forms.ValidationError(f"Give a percentage above 0, up to {LARGEST_SCALE:,}.")
        return float(percent / 100)

    def launch(self) -> Launch:
        data = self.cleaned_data
        return Launch(
            data["key"],
            data["likes"],
            data["period"],
            data["note"],
            data["scale"],
            data["ramp"],
            succeeds=data["relation"] == "succeeds",
            everywhere=data.get("everywhere", False),
            drops_leftovers=data["drops_leftovers"],
        )


class EndForm(MayEndForm):
    prefix = "end"
    note = forms.CharField(max_length=2_000, label="What you know")

    def __init__(self, *args: Any, cycle: Cycle, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["period"] = PeriodField(cycle, label="Last period of sales", required=False)
        self.fields["period"].help_text += " Leave it empty to let the series sell on."
        self.order_fields(["period"])


class RenameForm(forms.Form):
    new_key = forms.CharField(
        max_length=MAX_NAME, label="New name", help_text="Files may go on using the old one."
    )
