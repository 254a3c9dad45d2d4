"""Membership. To someone outside a dataset, it does not exist."""

from typing import Any

from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404

from fdss.accounts.models import EDITING, MANAGING, User
from fdss.series.cycles import ThinnedError
from fdss.series.models import Cycle, Dataset, Upload


def datasets_of(user: User) -> QuerySet[Dataset]:
    return Dataset.objects.all() if user.is_admin else user.datasets.all()


def dataset_for(user: User, dataset_id: int) -> Dataset:
    return get_object_or_404(datasets_of(user), pk=dataset_id)


def cycle_for(user: User, cycle_id: int) -> Cycle:
    if (cycle := any_cycle_for(user, cycle_id)).thinned_at:
        raise ThinnedError(cycle)
    return cycle


def any_cycle_for(user: User, cycle_id: int) -> Cycle:
    """For what shows only that which a thinned cycle keeps."""
    cycles = Cycle.objects.filter(dataset__in=datasets_of(user))
    return get_object_or_404(cycles.select_related("dataset", "run"), pk=cycle_id)


def upload_for(user: User, upload_id: int) -> Upload:
    allowed = Q(dataset=None) | Q(dataset__in=datasets_of(user))
    return get_object_or_404(Upload.objects.filter(allowed), pk=upload_id, by=user)


def reaches(user: User, arguments: dict[str, Any]) -> bool:
    """Whether a chunk's cycle or upload is not in someone else's dataset."""
    others = Dataset.with_deleted.exclude(pk__in=datasets_of(user))
    return not any(
        others.filter(**{field: arguments[name]}).exists()
        for name, field in (("cycle_id", "cycles"), ("upload_id", "uploads"))
        if arguments.get(name)
    )


def may_change(user: User, dataset: Dataset) -> bool:
    """Whoever added a dataset can share and rename it, unless they can only read."""
    return user.can_manage or (user.can_edit and dataset.owner_id == user.pk)


def may_delete(user: User, dataset: Dataset) -> bool:
    """What a manager has published is no longer its owner's alone."""
    is_published = dataset.cycles.exclude(published_at=None).exists()
    return user.can_manage or (may_change(user, dataset) and not is_published)


def editors_of(dataset: Dataset) -> QuerySet[User]:
    return dataset.members.filter(is_active=True, role__in=EDITING)


def managers_of(dataset: Dataset) -> QuerySet[User]:
    return dataset.members.filter(is_active=True, role__in=MANAGING)
