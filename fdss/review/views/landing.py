"""Each role lands where its work is."""

from django.http import HttpResponse
from django.shortcuts import redirect

from fdss.accounts.access import Request
from fdss.accounts.models import Role
from fdss.series.access import dataset_for, datasets_of


def home(request: Request) -> HttpResponse:
    """An admin who works on a dataset too, as someone on their own does, lands there."""
    user, datasets = request.user, list(datasets_of(request.user)[:2])
    if user.is_admin and datasets and not user.datasets.exists():
        return redirect("complexity:rule-sets")
    return redirect(datasets[0] if len(datasets) == 1 else "series:datasets")


def open_dataset(request: Request, dataset_id: int) -> HttpResponse:
    cycle = dataset_for(request.user, dataset_id).latest_cycle
    if request.user.role in (Role.MANAGER, Role.VIEWER):
        page = "planning:overview" if cycle.dataset.adds_up else "review:exceptions"
        return redirect(page, cycle.pk)
    return redirect(cycle)
