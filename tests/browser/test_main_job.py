import numpy as np
import openpyxl
import pytest
from playwright.sync_api import expect

from tests.browser import person
from tests.browser.person import click, sees
from tests.processes import SHOP_SALES


def test_from_the_first_visit_to_an_adjusted_export_of_real_retail_sales(
    page, site, reference_data
):
    person.create_admin(page, site)
    person.choose_file(page, reference_data / "files" / "fred_RSXFSN.csv")
    sees(page, "Jan 1992 to May 2022")
    person.confirm(page)
    person.open_series(page, "RSXFSN")
    expect(page.locator("header .badge").first).to_have_text("Simple")

    june = page.get_by_label("Your forecast for Jun 2022")
    system = float(june.get_attribute("data-system"))
    mine = round(system * 0.985)
    june.fill(f"{mine:,}")
    person.save_adjustment(page)
    sees(page, "Your adjustment is saved.")

    first, second, *rest = person.exported_rows(page)
    assert (first["series"], first["period"], len(rest)) == ("RSXFSN", "2022-06-01", 10)
    assert (float(first["system_forecast"]), float(first["final_forecast"])) == (system, mine)
    assert second["final_forecast"] == second["system_forecast"]


def test_from_the_first_visit_to_a_workbook_with_a_shops_sales(page, site):
    page.goto(site)
    person.assert_accessible(page)
    person.create_admin(page, site)
    person.assert_accessible(page)
    person.choose_file(page, SHOP_SALES)
    sees(page, "Kept for filtering: Category.")
    person.assert_accessible(page)
    person.confirm(page)
    person.assert_accessible(page)

    page.get_by_label("Category").select_option("Kitchen")
    expect(page.locator("#rows tbody tr")).to_have_count(2)
    assert "Kitchen" in page.url

    person.open_series(page, "Kettle")
    system = person.trace(page, "System forecast")
    page.get_by_label("Shift by").fill("-1.5")
    click(page, "Apply")
    running = np.cumsum([0, *system]) * 0.985  # Whole numbers, rounded so that the total holds.
    lowered = pytest.approx(np.diff(running.round()).tolist())
    assert person.trace(page, "Final forecast") == lowered
    person.save_adjustment(page)
    sees(page, "Your adjustment is saved.")

    with person.export(page, "Excel, wide").open("rb") as file:
        header, kettle, *_ = openpyxl.load_workbook(file).active.values
    first = list(map(str, header)).index("2025-01-01 00:00:00")
    assert kettle[:2] == ("Kettle", "Kitchen")
    assert list(kettle[first : first + len(system)]) == lowered


def test_a_file_that_can_be_read_two_ways_gets_a_question_with_the_likely_answer(
    page, site, tmp_path
):
    orders = tmp_path / "orders.csv"
    orders.write_text("Month,Sales\n2024-01,5\n2024-02,6\n2024-02,8\n2024-03,7\n")
    person.create_admin(page, site)
    person.choose_file(page, orders)
    sees(page, "in rows 3 and 4")
    expect(page.get_by_label("Add them up")).to_be_checked()
    click(page, "Continue")
    sees(page, "are summed")
    page.wait_for_load_state()
    assert person.trace(page, "Sales") == [5, 14, 7]

    page.get_by_label("Rows for the same period").select_option("Average")
    sees(page, "are averaged")
    expect(page.locator(".chart .scatterlayer .trace")).to_be_attached()
    assert person.trace(page, "Sales") == [5, 7, 7]


def test_markup_in_a_series_name_stays_text_in_pages_and_charts(page, site, tmp_path):
    name = "<a href='/x'><b>bold</b></a>"
    upload = tmp_path / "names.csv"
    upload.write_text(f"series,2020,2021,2022\n{name},1,2,3\nplain,4,5,6\n")
    person.create_admin(page, site)
    person.choose_file(page, upload)
    expect(page.locator(".legendtext").first).to_have_text(name)
    person.confirm(page)
    person.open_series(page, name)
    expect(page.get_by_role("heading", level=1)).to_have_text(name)
    assert page.locator("a[href='/x']").count() == 0
