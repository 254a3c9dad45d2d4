"""The admin's forms for rule sets. All of them end in `scoring.exchange`, which checks the rest."""

import json
from dataclasses import fields
from typing import Any

from django import forms

from fdss.complexity.models import Study
from fdss.complexity.studies import COMPETITIONS
from fdss.series.models import Dataset
from forecasting.features.thresholds import Thresholds
from forecasting.frequency import BASIC
from scoring.conditions import SUBJECTS, Operator
from scoring.exchange import LONGEST_REASON, MOST_POINTS, SHARES, from_json, to_json
from scoring.rules import Rule, RuleSet

CONDITIONS = range(3)
LARGEST_FILE = 200_000
_VALUES = sorted({choice for subject in SUBJECTS.values() for choice in subject.choices})


def _points(label: str, initial: int | None = None) -> forms.IntegerField:
    limits = {"min_value": -MOST_POINTS, "max_value": MOST_POINTS}
    return forms.IntegerField(label=label, initial=initial, required=initial is not None, **limits)  # type: ignore[arg-type]


class NamedForm(forms.Form):
    name = forms.CharField(max_length=100)
    note = forms.CharField(max_length=500, required=False, label="Why this version")
    rule_set: RuleSet

    def check(self, definition: object) -> None:
        try:
            self.rule_set = from_json(definition)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class RuleSetForm(NamedForm):
    new_reason = forms.CharField(
        max_length=LONGEST_REASON, required=False, label="What forecasters will read"
    )
    new_points = _points("Points")
    share = forms.IntegerField(
        min_value=round(100 * SHARES[0]),
        max_value=round(100 * SHARES[1]),
        required=False,
        label="Share of a dataset that is complex (%)",
        help_text="The series with the lowest scores. Leave it empty to use the cut-offs alone.",
    )
    values = _VALUES

    def __init__(self, *args: Any, base: RuleSet, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.base, add = base, self.fields
        add["share"].initial = base.share and round(100 * base.share)
        for rule in base.rules:
            add[f"points_{rule.number}"] = _points(f"Points of rule {rule.number}", rule.points)
            add[f"on_{rule.number}"] = forms.BooleanField(
                label=f"Rule {rule.number} is on", initial=rule.enabled, required=False
            )
        for frequency in BASIC:
            add[f"cutoff_{frequency}"] = forms.IntegerField(
                label=frequency.capitalize(), initial=base.cutoffs[frequency]
            )
        for threshold in fields(Thresholds):
            lowest, highest = threshold.metadata["range"]
            add[f"threshold_{threshold.name}"] = forms.FloatField(
                label=threshold.metadata["title"],
                initial=getattr(base.thresholds, threshold.name),
                min_value=lowest,
                max_value=highest,
            )
        subjects = [("", "—"), *((name, subject.title) for name, subject in SUBJECTS.items())]
        for row in CONDITIONS:
            label = "And" if row else "When"
            add[f"feature_{row}"] = forms.ChoiceField(label=label, choices=subjects, required=False)
            add[f"operator_{row}"] = forms.ChoiceField(
                label="Comparison", choices=[(one, one) for one in Operator], required=False
            )
            add[f"value_{row}"] = forms.CharField(
                label="Value", required=False, widget=forms.TextInput({"list": "values"})
            )

    def rule_rows(self) -> list[tuple[Rule, forms.BoundField, forms.BoundField]]:
        return [
            (one, self[f"points_{one.number}"], self[f"on_{one.number}"]) for one in self.base.rules
        ]

    def cutoff_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if name.startswith("cutoff_")]

    def threshold_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if name.startswith("threshold_")]

    def condition_rows(self) -> list[list[forms.BoundField]]:
        parts = ("feature", "operator", "value")
        return [[self[f"{part}_{row}"] for part in parts] for row in CONDITIONS]

    def clean(self) -> None:
        if self.errors:
            raise forms.ValidationError("Nothing is saved yet. See the marked fields.")
        data, definition = self.cleaned_data, to_json(self.base)
        definition["rules"] = [
            rule
            | {"points": data[f"points_{rule['number']}"], "enabled": data[f"on_{rule['number']}"]}
            for rule in definition["rules"]
        ] + self._new_rule()
        definition["cutoffs"] = {one: data[f"cutoff_{one}"] for one in BASIC}
        definition["share"] = data["share"] and data["share"] / 100
        definition["thresholds"] = {
            name: data[f"threshold_{name}"] for name in definition["thresholds"]
        }
        self.check(definition)

    def _new_rule(self) -> list[dict[str, Any]]:
        data = self.cleaned_data
        conditions = [
            {part: data[f"{part}_{row}"] for part in ("feature", "operator", "value")}
            for row in CONDITIONS
            if data[f"feature_{row}"]
        ]
        given = (conditions, data["new_reason"], data["new_points"])
        if any(given) and not all(given):
            raise forms.ValidationError("A new rule needs its words, its points and a condition.")
        number = max(rule.number for rule in self.base.rules) + 1
        rule = {"number": number, "points": data["new_points"], "reason": data["new_reason"]}
        return [rule | {"conditions": conditions, "enabled": True}] if conditions else []


class ImportForm(NamedForm):
    file = forms.FileField(label="Exported rule set (JSON)")

    def clean_file(self) -> None:
        try:
            definition = json.loads(self.cleaned_data["file"].read(LARGEST_FILE))
        except (ValueError, RecursionError):
            raise forms.ValidationError(
                "This is not a JSON file of an exported rule set."
            ) from None
        self.check(definition)


class StudyForm(forms.Form):
    kind = forms.ChoiceField(choices=Study.Kind.choices)
    source = forms.ChoiceField(label="Try it on")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["source"].choices = [  # type: ignore[attr-defined]
            ("Your datasets", [(one.pk, one.name) for one in Dataset.objects.all()]),
            ("Forecasting competitions", [(name, name) for name in COMPETITIONS]),
        ]

    def clean_source(self) -> Dataset | str:
        source: str = self.cleaned_data["source"]
        return source if source in COMPETITIONS else Dataset.objects.get(pk=source)
