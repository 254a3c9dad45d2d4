"""Series' names: giving a new one, and remembering the old for files that still use it."""

from collections.abc import Mapping

from django.db import transaction

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.errors import InputError
from fdss.series.cycles import lock_open_cycle
from fdss.series.models import Cycle, Dataset, FormerKey, Series
from fdss.tables.columns.keys import KEY_JOINT
from fdss.tables.limits import MAX_NAME
from fdss.tables.reading import quoted


def former_keys(dataset: Dataset) -> dict[str, str]:
    """Each with its series' name today."""
    former = FormerKey.objects.filter(series__dataset=dataset).order_by("pk")
    return dict(former.values_list("key", "series__key"))


def differences(key: str, other: str) -> dict[str, str]:
    """For two keys with the same number of parts: each part that differs, with the other's."""
    parts, others = key.split(KEY_JOINT), other.split(KEY_JOINT)
    pairs = zip(parts, others, strict=True) if len(parts) == len(others) else ()
    return {part: new for part, new in pairs if part != new}


def respelled(attributes: Mapping[str, str], key: str, new_key: str) -> dict[str, str]:
    """The parts of a key are attributes too, and change with it."""
    parts = differences(key, new_key)
    return {name: parts.get(value, value) for name, value in attributes.items()}


def check_free(dataset: Dataset, key: str, *, but: Series | None = None) -> None:
    if not key.strip() or len(key) > MAX_NAME or not key.isprintable():
        raise InputError(f"A name has 1 to {MAX_NAME} characters, on one line.")
    others = dataset.series.exclude(pk=but.pk) if but else dataset.series.all()
    if taken := others.filter(key__iexact=key).first():
        raise InputError(f"There is a series {quoted(taken.key)} already.")


@transaction.atomic
def rename(cycle: Cycle, series: Series, key: str, *, by: User) -> None:
    """In every cycle. Its attributes stay."""
    lock_open_cycle(cycle)
    series.refresh_from_db()
    if key == series.key:
        raise InputError("That is its name already.")
    check_free(cycle.dataset, key, but=series)
    series.former_keys.create(key=series.key)
    audit.record(by=by, action="series renamed", summary=f"{cycle.dataset}: {series} is now {key}")
    series.key = key
    series.save(update_fields=["key"])
