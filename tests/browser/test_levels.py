import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.person import (
    assert_accessible,
    choose_file,
    click,
    confirm,
    create_admin,
    sees,
    wait_for_page,
)


def lower_the_total(page, percent):
    """Returns the new totals, as their cells show them."""
    click(page, "Change the total")
    expect(page.get_by_label("Shift by")).to_be_visible()
    page.wait_for_load_state()
    if page.get_by_text("What makes this total hard").count():
        page.get_by_label("I do not know").check()
        with page.expect_navigation():
            click(page, "Go on to the numbers")
    page.get_by_label("Shift by").fill(f"-{percent}")
    page.get_by_label("Shift by").press("Enter")
    page.get_by_label("Reason").select_option(label="Promotion or price change")
    page.get_by_label("Note").fill("Air fares rise")
    cells = [cell.input_value() for cell in page.locator("td.cell input").all()]
    click(page, "Preview")
    click(page, "Save the change")
    sees(page, "The change is spread over")
    return [float(text.replace(",", "")) for text in cells]


def export_every_level(page):
    click(page, "Worklist")
    page.get_by_text("Export", exact=True).click()
    page.get_by_label("Level", exact=True).select_option(label="The series and all totals")
    with page.expect_download() as download:
        click(page, "CSV The same")
    return pd.read_csv(download.value.path())


def test_tourism_from_upload_through_a_change_to_one_state_to_an_export_that_adds_up(
    reference_data, page, site
):
    create_admin(page, site)
    choose_file(page, reference_data / "planning" / "tourism.csv")
    expect(page.get_by_label("Yes, and reconcile")).to_be_checked()
    for level in ("State 8 totals", "Region 76 totals", "State × Purpose 32 totals"):
        sees(page, level)
    confirm(page)

    click(page, "Overview")
    page.locator("#parts").get_by_role("link", name="Victoria", exact=True).click()
    wait_for_page(page, "Victoria")
    typed = lower_the_total(page, 3)
    rows = export_every_level(page)

    series, numbers = rows[rows.level == "series"], ["system_forecast", "final_forecast"]
    counts = rows.groupby("level").series.nunique().to_dict()
    of_totals = {"Total": 1, "state": 8, "purpose": 4, "state/region": 76, "state/purpose": 32}
    assert counts == of_totals | {"series": 304}
    for level in of_totals:
        by = [*(level.split("/") if level != "Total" else []), "period"]
        totals = rows[rows.level == level].sort_values(by)[numbers].to_numpy()
        assert totals == pytest.approx(series.groupby(by)[numbers].sum().to_numpy(), rel=1e-13)
    states = rows[rows.level == "state"]
    victoria, others = states[states.state == "Victoria"], states[states.state != "Victoria"]
    assert list(victoria.final_forecast) == pytest.approx(typed)
    assert sum(typed) == pytest.approx(0.97 * victoria.system_forecast.sum(), abs=len(typed))
    assert list(others.final_forecast) == list(others.system_forecast)

    click(page, "Settings")
    expect(page.get_by_label("region", exact=True).locator(":checked")).to_have_text("Within state")
    assert_accessible(page)
