"""Membership. To someone outside a dataset, it does not exist."""

from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404

from fdss.accounts.models import User
from fdss.series.models import Cycle, Dataset, Upload


def datasets_of(user: User) -> QuerySet[Dataset]:
    return Dataset.objects.all() if user.is_admin else user.datasets.all()


def dataset_for(user: User, dataset_id: int) -> Dataset:
    return get_object_or_404(datasets_of(user), pk=dataset_id)


def cycle_for(user: User, cycle_id: int) -> Cycle:
    cycles = Cycle.objects.filter(dataset__in=datasets_of(user))
    return get_object_or_404(cycles.select_related("dataset", "run"), pk=cycle_id)


def upload_for(user: User, upload_id: int) -> Upload:
    allowed = Q(dataset=None) | Q(dataset__in=datasets_of(user))
    return get_object_or_404(Upload.objects.filter(allowed), pk=upload_id, by=user)
