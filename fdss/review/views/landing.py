"""Each role lands where its work is."""

from django.http import HttpResponse
from django.shortcuts import redirect

from fdss.accounts.access import Request
from fdss.series.access import dataset_for, datasets_of


def home(request: Request) -> HttpResponse:
    datasets = list(datasets_of(request.user)[:2])
    return redirect(datasets[0] if len(datasets) == 1 else "series:datasets")


def open_dataset(request: Request, dataset_id: int) -> HttpResponse:
    return redirect(dataset_for(request.user, dataset_id).latest_cycle)
