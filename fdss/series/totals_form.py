"""The settings of a dataset's totals: whether its series add up, at which levels, at what price."""

from typing import Any

from django import forms
from django.db.models import Count, Min
from django.http import QueryDict

from fdss.display.forms import errors_on
from fdss.errors import InputError
from fdss.series.attributes import attributes_in
from fdss.series.levels import check_size, on_one_line
from fdss.series.models import Adding, Dataset
from fdss.tables.reading import quoted, some_of
from forecasting.hierarchy.levels import Hierarchy

NO_LEVEL, OUTERMOST = "no", "level"  # Otherwise, the number of the attribute that it is within.


class TotalsForm(forms.Form):
    """Attributes go by number, since their names can hold anything. What is not posted stays."""

    adding = forms.ChoiceField(
        choices=Adding.choices,
        widget=forms.RadioSelect,
        label="Do the series add up?",
        help_text="Reconciling forecasts each total too, and pulls the series toward it.",
    )
    price_attribute = forms.ChoiceField(required=False, label="Unit price")
    currency = forms.CharField(
        required=False, max_length=10, widget=forms.TextInput({"placeholder": "€, $ or CHF"})
    )

    def __init__(self, data: QueryDict | None, *, dataset: Dataset) -> None:
        self._dataset = dataset
        counts = _value_counts(dataset)
        self._names = list(counts)
        initial = {name: getattr(dataset, name) for name in self.base_fields}
        initial["price_attribute"] = on_one_line(dataset.price_attribute)
        initial |= {f"level_{at}": self._place_of(name) for at, name in enumerate(counts)}
        super().__init__(None if data is None else initial | data.dict(), initial=initial)
        prices = [("", "No attribute"), *((on_one_line(name), name) for name in counts)]
        self.fields["price_attribute"].choices = prices  # type: ignore[attr-defined]
        within = [(str(at), f"Within {name}") for at, name in enumerate(counts)]
        for at, (name, count) in enumerate(counts.items()):
            others = within[:at] + within[at + 1 :]
            self.fields[f"level_{at}"] = forms.ChoiceField(
                label=name,
                choices=[(NO_LEVEL, "Not a level"), (OUTERMOST, "A level"), *others],
                help_text=f"{count:,} value{'s' * (count != 1)}",
            )

    def levels(self) -> list[forms.BoundField]:
        return [self[f"level_{at}"] for at in range(len(self._names))]

    def clean_price_attribute(self) -> str:
        chosen = self.cleaned_data["price_attribute"]
        return next((name for name in self._names if on_one_line(name) == chosen), "")

    def clean(self) -> dict[str, Any]:
        places = {
            name: self.cleaned_data.pop(f"level_{at}", NO_LEVEL)
            for at, name in enumerate(self._names)
        }
        if not self.errors:
            with errors_on(self):
                self.cleaned_data["dimensions"] = list(map(list, self._chosen(places).dimensions))
        return self.cleaned_data

    def _place_of(self, name: str) -> str:
        for nest in self._dataset.hierarchy.dimensions:
            if name in nest:
                at = nest.index(name)
                return str(self._names.index(nest[at - 1])) if at else OUTERMOST
        return NO_LEVEL

    def _chosen(self, places: dict[str, str]) -> Hierarchy:
        outer = {name: self._names[int(at)] for name, at in places.items() if at.isdecimal()}
        nests = _nests([name for name, at in places.items() if at == OUTERMOST], outer)
        if set(nests) == set(self._dataset.hierarchy.dimensions):  # In its own order.
            return self._dataset.hierarchy
        chosen, cycle = Hierarchy(nests), self._dataset.latest_cycle
        attributes: dict[int, dict[str, str]] = {
            series: {} for series in cycle.histories.values_list("series", flat=True)
        }
        held = attributes_in(cycle).filter(name__in=chosen.columns).order_by()
        for series, name, value in held.values_list("series", "name", "value").iterator(10_000):
            attributes.get(series, {})[name] = value
        check_size(chosen, list(attributes.values()))
        return chosen


def _value_counts(dataset: Dataset) -> dict[str, int]:
    """By attribute, in the order of the file. One in use is listed even if no series has it now."""
    held = attributes_in(dataset.latest_cycle).values("name")
    rows = held.annotate(count=Count("value", distinct=True), first=Min("pk")).order_by("first")
    counts = {row["name"]: row["count"] for row in rows}
    in_use = filter(None, [*dataset.hierarchy.columns, dataset.price_attribute])
    return counts | {name: 0 for name in in_use if name not in counts}


def _nests(outermost: list[str], outer: dict[str, str]) -> tuple[tuple[str, ...], ...]:
    inner: dict[str, str] = {}
    for name, around in outer.items():
        if around not in outer and around not in outermost:
            raise InputError(
                f"{quoted(name)} is within {quoted(around)}, which is not a level. Make it one."
            )
        if inner.setdefault(around, name) != name:
            raise InputError(
                f"Both {quoted(inner[around])} and {quoted(name)} are within {quoted(around)}. "
                "Put one within the other, or make one a level of its own."
            )
    nests = [[name] for name in outermost]
    for nest in nests:
        while nest[-1] in inner:
            nest.append(inner.pop(nest[-1]))
    if inner:
        circle = some_of(sorted(map(quoted, inner)))
        raise InputError(f"{circle} are within each other. Make the widest of them a level.")
    return tuple(map(tuple, nests))
