import pytest

from fdss.accounts.models import AuditEvent
from fdss.series import levels
from fdss.series.models import Cycle, Dataset
from fdss.totals.models import Ledger, Price, Sums
from fdss.totals.prices import amounts_of, prices_in
from tests.fdss.totals.stores import add_stores, stores_file


def sales(months):
    """Under this heading, nobody is asked whether to forecast the price."""
    return stores_file(range(months)).replace("Units", "Value")


def confirm_as_proposed(person, text):
    page = person.upload(text.encode())
    form = page.context["dataset_form"]
    shown = {name: form[name].value() for name in form.fields if f'name="{name}"' in page.text}
    as_browsers_send = {
        name: str(value or "").replace("\n", "\r\n") for name, value in shown.items()
    }
    person.send(f"{page.context['upload'].get_absolute_url()}confirm/", **as_browsers_send)
    return page, Dataset.objects.latest("pk")


def test_an_upload_proposes_levels_and_a_price_and_needs_no_more_than_confirming(forecaster):
    text = sales(36).replace(",", ";").replace(";2.5;", ";2,50 €;").replace(";4.0;", ";4 €;")
    page, dataset = confirm_as_proposed(forecaster, text.replace("Region", '"Sales\nregion"'))
    assert page.context["proposal"].levels == [
        ("Grand total", 1),
        ("Sales\nregion", 2),
        ("Product", 2),
        ("Store", 4),
        ("Sales\nregion × Product", 4),
    ]
    assert dataset.dimensions == [["Sales\nregion", "Store"], ["Product"]]
    assert (dataset.adding, dataset.price_attribute, dataset.currency) == (
        "reconciled",
        "Price",
        "€",
    )
    assert "Price" not in dict(dataset.filters)
    assert sorted(prices_in(dataset.latest_cycle).values()) == [2.5] * 4 + [4] * 4


def test_what_is_preselected_without_levels_and_what_a_post_without_the_answer_means(forecaster):
    def preview(text):
        return forecaster.upload(text.replace("|", "\n").encode())

    assert "add up?" not in preview("year,x|2020,1|2021,2").text
    assert preview("year,a,b|2020,1,2|2021,2,3").context["proposal"].adding == "bottom-up"
    assert preview("year,a,b|2020,1%,2%|2021,2%,3%").context["proposal"].adding == "apart"
    dataset = forecaster.add_dataset(sales(6).encode()).dataset
    assert (dataset.adding, dataset.dimensions, dataset.price_attribute) == ("bottom-up", [], "")


def test_settings_change_the_levels_whatever_their_names_and_refuse_nonsense(manager, monkeypatch):
    text = sales(12).replace("Region", '"Area, n/s"')
    dataset = manager.add_dataset(text.encode()).dataset
    form = manager.get(f"/datasets/{dataset.pk}/settings/").context["totals_form"]
    field = {one.label: one.name for one in form.levels()}
    area, store, product = field["Area, n/s"], field["Store"], field["Product"]
    in_area, in_store = area.removeprefix("level_"), store.removeprefix("level_")

    def save(places):
        return manager.change_settings(dataset, adding="reconciled", **places).text

    assert "which is not a level" in save({store: in_area})
    assert "are within each other" in save({store: in_area, area: in_store})
    assert "Put one within the other" in save({area: "level", store: in_area, product: in_area})
    good = {area: "level", store: in_area, product: "level"}
    with monkeypatch.context() as patch:
        patch.setattr(levels, "MOST_TOTALS", 12)
        assert "make 13 totals" in save(good)  # 1 + 2 + 2 + 4 + 4
    assert Dataset.objects.get().adding == "bottom-up"

    save(good)
    assert sorted(Dataset.objects.get().dimensions) == [["Area, n/s", "Store"], ["Product"]]
    assert Ledger.objects.get().is_reconciled
    run = Cycle.objects.get().run_id
    manager.change_settings(dataset, name="Renamed")
    assert (Cycle.objects.get().run_id, Cycle.objects.get().totals.count()) == (run, 13)


@pytest.mark.parametrize(
    ("usual", "amounts"),
    [
        (".", {"2,50": 2.5, "1.250": 1250, "3 €": 3}),
        (".", {"€ 4.99": 4.99, "$1,250": 1250}),
        (".", {"2,50": 2.5, "4.99": 4.99}),
        (",", {"1,250": 1.25}),
    ],
)
def test_prices_are_read_as_the_file_writes_them(usual, amounts):
    assert amounts_of([*amounts, "on request", "", "-3"], usual) == amounts


def test_a_file_of_prices_is_checked_stored_and_added_up(manager):
    cycle = add_stores(manager, "bottom-up")
    url = f"/datasets/{cycle.dataset_id}/prices/"

    def upload(text):
        return manager.upload(text.replace("|", "\n").encode(), url).text

    assert "one column named “price”" in upload("series,colour|Oslo @ Tea,red")
    assert "“cheap” in row 2, column B is not a number" in upload("series,price|Oslo @ Tea,cheap")
    assert "in row 3 is below zero" in upload("series,price|Oslo @ Tea,1|Oslo @ Jam,-1")
    assert "second price in row 3" in upload("series,price|Oslo @ Tea,1|Oslo @ Tea,2")
    assert "names like “Oslo @ Tea”" in upload("series,price|Tea,1")
    assert not Price.objects.exists()

    assert "“Cake”" in upload("Series;Unit price|Oslo @ Tea;2,50|Oslo @ Jam;|Cake;1")
    tea = cycle.forecasts.get(history__series__key="Oslo @ Tea").point
    assert Sums.objects.get(total__level=0, in_money=True).final == pytest.approx(2.5 * tea)
    assert AuditEvent.objects.filter(action="prices imported").count() == 1
    assert b"Oslo @ Tea,2.5\nOslo @ Jam,\n" in manager.get(url).getvalue()


def test_the_audit_trail_names_only_the_settings_that_changed(manager, cycle):
    manager.change_settings(cycle.dataset, horizon=9, carries_adjustments=False)
    manager.change_settings(cycle.dataset, members=[manager.user.pk])
    said = AuditEvent.objects.filter(action="dataset changed").order_by("pk")
    assert [one.summary for one in said] == [
        "Shop; horizon: 9 (was 6); carries adjustments: no (was yes)",
        "Shop; members: manager (was forecaster, manager)",
    ]
