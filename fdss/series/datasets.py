"""Creating and changing datasets."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.db import transaction

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.series.attributes import refresh_filters
from fdss.series.cycles import open_cycle
from fdss.series.models import Cycle, Dataset
from fdss.tables.reading import SeriesData


@transaction.atomic
def create_dataset(dataset: Dataset, histories: Sequence[SeriesData], *, by: User) -> Cycle:
    """All of it is stored, or none."""
    dataset.owner = by
    dataset.save()
    dataset.members.add(by)
    audit.record(by=by, action="dataset added", summary=f"{dataset}: {len(histories):,} series")
    return open_cycle(dataset, histories)


@transaction.atomic
def change_dataset(dataset: Dataset, *, members: Iterable[User], by: User, **settings: Any) -> None:
    priced_by, before = dataset.price_attribute, _in_words(dataset, settings)
    for name, value in settings.items():
        setattr(dataset, name, value)
    dataset.save(
        update_fields=["calendar" if one == "fiscal_year_start" else one for one in settings]
    )
    if dataset.price_attribute != priced_by:
        refresh_filters(dataset)
    dataset.members.set(members)
    changes = [
        f"{name}: {now} (was {before[name]})"
        for name, now in _in_words(dataset, settings).items()
        if now != before[name]
    ]
    if changes:
        audit.record(by=by, action="dataset changed", summary="; ".join([dataset.name, *changes]))


def _in_words(dataset: Dataset, names: Iterable[str]) -> dict[str, str]:
    """These settings and the members, for the audit trail."""
    said = {name.replace("_", " "): getattr(dataset, name) for name in names}
    if said.pop("dimensions", None) is not None:
        said["levels"] = str(dataset.hierarchy)
    said["members"] = [member.username for member in dataset.members.all()]
    return {name: _worded(value) or "none" for name, value in said.items()}


def _worded(value: object) -> str:
    match value:
        case bool():
            return "yes" if value else "no"
        case dict():
            return ", ".join(f"{key} = {one}" for key, one in sorted(value.items()))
        case list():
            return ", ".join(map(str, value))
    return str(value)
