"""A dataset's settings. They are here because some of them change the forecasts."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse, HttpResponseBase, QueryDict
from django.shortcuts import redirect, render

from fdss.accounts.access import Request
from fdss.display.downloads import download
from fdss.display.forms import errors_on, posted
from fdss.forecasts.runs import change_settings, import_prices
from fdss.series.access import dataset_for, datasets_of, managers_of, may_change, may_delete
from fdss.series.forms import DatasetForm, UploadForm
from fdss.series.holidays_form import HolidaysForm
from fdss.series.models import Dataset
from fdss.series.totals_form import TotalsForm
from fdss.tables.reading import quoted, some_of
from fdss.totals.levels import levels_in
from fdss.totals.models import Ledger
from fdss.totals.price_lists import PriceList, price_rows


def settings(request: Request, dataset_id: int) -> HttpResponse:
    user, dataset = request.user, _dataset(request, dataset_id)
    forms = _forms(request, dataset, posted(request))
    if all(form.is_valid() for form in forms):
        chosen = {name: value for form in forms for name, value in form.cleaned_data.items()}
        job = change_settings(dataset, chosen, by=user)
        messages.success(request, "The settings are saved.")
        if not datasets_of(user).contains(dataset):
            return redirect("series:datasets")
        return redirect(job or request.path)
    return _page(request, dataset, *forms, UploadForm())


def prices(request: Request, dataset_id: int) -> HttpResponseBase:
    """Gives the prices as a file, and takes such a file."""
    dataset = _dataset(request, dataset_id)
    cycle = dataset.latest_cycle
    if request.method != "POST":
        return download(price_rows(cycle), name=f"{dataset} prices", kind="csv")
    form = UploadForm(request.POST, request.FILES)
    if form.is_valid():
        with errors_on(form):
            file = form.cleaned_data["file"]
            given = PriceList.read(cycle, file.read())
            job = import_prices(cycle, given, name=file.name, by=request.user)
            messages.success(request, f"The prices of {len(given.amounts):,} series are stored.")
            if given.unknown:
                names = some_of(list(map(quoted, given.unknown[:5])), len(given.unknown))
                messages.warning(request, f"Left out, as no series of this dataset: {names}.")
            return redirect(job)
    return _page(request, dataset, *_forms(request, dataset, None), form)


def _dataset(request: Request, dataset_id: int) -> Dataset:
    dataset = dataset_for(request.user, dataset_id)
    if request.method == "POST" and not may_change(request.user, dataset):
        raise PermissionDenied(
            "Only a manager, an admin or whoever added a dataset can change its settings."
        )
    return dataset


def _forms(
    request: Request, dataset: Dataset, data: QueryDict | None
) -> tuple[DatasetForm, TotalsForm, HolidaysForm]:
    return (
        DatasetForm(data, dataset=dataset, by=request.user),
        TotalsForm(data, dataset=dataset),
        HolidaysForm(data, dataset=dataset, tried=request.GET),
    )


def _page(
    request: Request,
    dataset: Dataset,
    form: DatasetForm,
    totals: TotalsForm,
    holidays: HolidaysForm,
    upload: UploadForm,
) -> HttpResponse:
    ledger = Ledger.objects.filter(cycle=dataset.latest_cycle).first()
    context = {
        "cycle": dataset.latest_cycle,
        "dataset": dataset,
        "form": form,
        "totals_form": totals,
        "holidays_form": holidays,
        "prices_form": upload,
        "ledger": ledger,
        "levels": [(one.title, one.count) for one in levels_in(ledger)] if ledger else [],
        "may_change": may_change(request.user, dataset),
        "may_delete": may_delete(request.user, dataset),
        "has_manager": managers_of(dataset).exists(),
        "section": "forecasts:settings",
    }
    return render(request, "forecasts/settings.html", context)
