"""The form that says how a series splits into a volume and a rate."""

from enum import StrEnum
from typing import Any

import numpy as np
from django import forms
from django.utils.text import capfirst

from fdss.errors import InputError
from fdss.series.forms import UploadForm
from fdss.tables.reading import quoted
from fdss.workbench.decomposition.markets import markets_of
from fdss.workbench.decomposition.splits import uploaded_volume
from fdss.workbench.knowledge.forms import FORCES
from fdss.workbench.models import Decomposition
from fdss.workbench.task import Task
from forecasting.knowledge import Form

FORMS = {
    "": "As its forces suggest",
    Form.ADDITIVE: "By amounts",
    Form.MULTIPLICATIVE: "By percentages",
}
STATED = ("volume_forces", "volume_form", "rate_forces", "rate_form")


class Source(StrEnum):
    TOTAL = "total:"  # Followed by the attribute's name, if it is not the whole dataset's.
    SERIES = "series"
    FILE = "file"
    EARLIER_FILE = "earlier-file"


def source_of_total(attribute: str) -> str:
    return Source.TOTAL + attribute


class SplitForm(UploadForm):
    source = forms.ChoiceField(required=False, label="Take the volume from")
    volume_key = forms.CharField(
        required=False, label="Name of the series", widget=forms.TextInput({"list": "keys"})
    )
    file = forms.FileField(
        required=False,
        label="File with the volume",
        help_text="It needs a period column and a value column.",
    )
    volume_forces = forms.ChoiceField(
        label="Forces on the volume", choices={"": "Choose…"} | FORCES
    )
    volume_form = forms.ChoiceField(label="The volume changes", required=False, choices=FORMS)
    rate_forces = forms.ChoiceField(
        label="Forces on the rate or share", choices={"": "Choose…"} | FORCES
    )
    rate_form = forms.ChoiceField(label="The rate or share changes", required=False, choices=FORMS)

    def __init__(
        self, *args: Any, task: Task, earlier: Decomposition | None, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.task, self.earlier = task, earlier
        self.fields["source"].choices = self._sources()  # type: ignore[attr-defined]
        if earlier:
            self.initial = _fields_of(earlier) | dict(self.initial)

    def split(self) -> Decomposition:
        data, task, earlier = self.cleaned_data, self.task, self.earlier
        source = data["source"] or (Source.FILE if data["file"] else Source.SERIES)
        split = Decomposition(series=task.series, cycle=task.cycle, volume_values=np.empty(0))
        for name in STATED:
            setattr(split, name, data[name])
        if source.startswith(Source.TOTAL):
            split.volume_is_total, split.volume_key = True, source.removeprefix(Source.TOTAL)
        elif source == Source.EARLIER_FILE and earlier:
            split.volume_key = earlier.volume_key
            split.volume_start, split.volume_values = earlier.volume_start, earlier.volume_values
        elif source == Source.FILE:
            if not (file := data["file"]):
                raise InputError("Choose the file that has the volume.")
            volume = uploaded_volume(file.name, file.read(), task.cycle.dataset.timeline)
            split.volume_key = volume.key
            split.volume_start, split.volume_values = volume.start, volume.values
        elif data["volume_key"]:
            split.volume_key = data["volume_key"]
        else:
            raise InputError("Name the series that is the volume, or take it from elsewhere.")
        return split

    def _sources(self) -> dict[str, str]:
        cycle, sources = self.task.cycle, {}
        for market in markets_of(self.task):
            size = market.histories(cycle).count()
            if size > 1 and (size < cycle.size or not market.attribute):
                sources[source_of_total(market.attribute)] = f"{capfirst(str(market))} ({size:,})"
        if cycle.size > 1:
            sources[Source.SERIES] = "Another series of this dataset"
        if self.earlier and self.earlier.volume_start is not None:
            sources[Source.EARLIER_FILE] = f"The uploaded volume {quoted(self.earlier.volume_key)}"
        return sources | {Source.FILE: "A file"}


def _fields_of(split: Decomposition) -> dict[str, str]:
    stated = {name: getattr(split, name) for name in STATED}
    if split.volume_is_total:
        return stated | {"source": source_of_total(split.volume_key)}
    if split.volume_start is not None:
        return stated | {"source": Source.EARLIER_FILE}
    return stated | {"source": Source.SERIES, "volume_key": split.volume_key}
