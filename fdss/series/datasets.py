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
    priced_by = dataset.price_attribute
    for name, value in settings.items():
        setattr(dataset, name, value)
    dataset.save(
        update_fields=["calendar" if one == "fiscal_year_start" else one for one in settings]
    )
    if dataset.price_attribute != priced_by:
        refresh_filters(dataset)
    dataset.members.set(members)
    said = {name.replace("_", " "): value for name, value in settings.items() if name != "name"}
    if said.pop("dimensions", None) is not None:
        said["levels"] = str(dataset.hierarchy) or "none"
    said["members"] = ", ".join(member.username for member in members) or "none"
    summary = "; ".join([dataset.name, *(f"{name}: {value}" for name, value in said.items())])
    audit.record(by=by, action="dataset changed", summary=summary)
