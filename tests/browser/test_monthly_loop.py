"""Three months on the Norwegian cars, a month's file at a time, as a forecaster and a manager."""

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.browser import person
from tests.browser.person import click, sees

PROMOTION, SUPPLY = "Promotion or price change", "Supply or capacity limit"


@pytest.fixture
def cars(reference_data, tmp_path):
    """Writes the rows of the months from `first` to `last`, each a year and a month."""
    header, *rows = (
        (reference_data / "files" / "norway_car_sales_long.csv").read_text().splitlines()
    )

    def cars(first, last):
        own = [row for row in rows if first <= tuple(map(int, row.split(",")[:2])) <= last]
        (path := tmp_path / f"cars {last[0]}-{last[1]}.csv").write_text("\n".join([header, *own]))
        return path

    return cars


def type_in(page, key, period, number, reason, note):
    person.open_series(page, key)
    if page.get_by_text("Before you change it").count():
        person.take_the_steps(page)
    expect(page.locator("[data-reason-bar]")).to_have_css("position", "static")
    page.get_by_label(f"Your forecast for {period}").fill(str(number))
    page.get_by_label("Reason").select_option(label=reason)
    page.get_by_label("Note").fill(note)


def adjust(page, *what):
    type_in(page, *what)
    expect(page.get_by_role("button", name="Save adjustment")).to_be_in_viewport(ratio=1)
    click(page, "Save adjustment")
    expect(page.locator("#in-force")).to_contain_text(what[-1])


def close_the_month(page, actuals, *, approve=0):
    """As the manager. Returns the published adjustments, by series and period."""
    person.sign_in(page, "Manager")
    if approve:
        click(page, "Approvals")
        page.get_by_label("Tick all").set_checked(True)
        click(page, "Approve the ticked")
        sees(page, f"{approve} request")
    click(page, "Cycles")
    click(page, "Publish")
    sees(page, "is published")
    rows = person.exported_rows(page)
    assert len({row["series"] for row in rows}) == 65
    assert {row["final_forecast"] for row in rows if row["series"] == "Polaris"} == {"0.0"}
    assert all(row["final_forecast"] == row["system_forecast"] for row in rows if not row["reason"])
    click(page, "Cycles")
    page.locator("input[type=file]").set_input_files(actuals)
    click(page, "Open cycle")
    person.wait_for_page(page, "Worklist")
    about = "reason", "note", "adjusted_by", "carried_from"
    return {
        (row["series"], row["period"][:7]): (float(row["final_forecast"]), *map(row.get, about))
        for row in rows
        if row["reason"]
    }


def test_three_cycles_keep_every_number_with_its_reason(page, site, cars, tmp_path):
    person.create_admin(page, site)
    for role in ("Forecaster", "Manager"):
        person.add_person(page, role)
    person.sign_in(page, "Forecaster")
    person.choose_file(page, cars((2007, 1), (2016, 10)))
    for question in ("Which column should be forecast?", "What should be done with them?"):
        sees(page, question)
        click(page, "Continue")
    person.confirm(page)
    click(page, "Settings")
    page.get_by_label("Manager", exact=True).check()
    click(page, "Save")

    adjust(page, "Toyota", "Nov 2016", 1700, PROMOTION, "Winter tyres")
    adjust(page, "Toyota", "Jun 2017", 1130, SUPPLY, "Plant refit")
    adjust(page, "Volvo", "Dec 2016", 4000, PROMOTION, "Fleet offer")
    adjust(page, "Audi", "Jan 2017", 50, SUPPLY, "Port strike")
    assert close_the_month(page, cars((2016, 11), (2016, 11)), approve=3) == {
        ("Toyota", "2016-11"): (1700, PROMOTION, "Winter tyres", "Forecaster", ""),
        ("Toyota", "2017-06"): (1130, SUPPLY, "Plant refit", "Forecaster", ""),
        ("Volvo", "2016-12"): (4000, PROMOTION, "Fleet offer", "Forecaster", ""),
        ("Audi", "2017-01"): (50, SUPPLY, "Port strike", "Forecaster", ""),
    }

    person.sign_in(page, "Forecaster")
    sees(page, "3 series have adjustments carried")
    type_in(page, "Toyota", "Jan 2017", 1720, "Market or economy", "New tax")
    page.reload()  # What was typed comes back, and Accept saves it.
    sees(page, "that you typed earlier")
    click(page, "Save and accept")
    sees(page, "Toyota: your adjustment is saved.")
    assert close_the_month(page, cars((2016, 12), (2016, 12))) == {
        ("Toyota", "2017-01"): (1720, "Market or economy", "New tax", "Forecaster", ""),
        ("Toyota", "2017-06"): (1130, SUPPLY, "Plant refit", "Forecaster", "1"),
        ("Volvo", "2016-12"): (4000, PROMOTION, "Fleet offer", "Forecaster", "1"),
        ("Audi", "2017-01"): (50, SUPPLY, "Port strike", "Forecaster", "1"),
    }

    person.export(page, "Excel, wide").rename(plan := tmp_path / "plan.xlsx")
    workbook = openpyxl.load_workbook(plan)
    header, toyota = workbook.active[1], workbook.active[2]
    toyota[[str(cell.value)[:7] for cell in header].index("2017-06")].value = 1230
    workbook.save(plan)
    person.open_series(page, "Toyota")
    if page.get_by_text("Before you change it").count():
        person.take_the_steps(page)
    click(page, "Worklist")
    page.get_by_text("Import", exact=True).click()
    click(page, "Adjustments An export")
    page.locator("input[type=file]").set_input_files(plan)
    page.get_by_label("Reason, where").select_option(label="Other")
    page.get_by_label("Note, where").fill("A longer refit")
    click(page, "Apply 1 change")
    sees(page, "This file is imported")
    assert close_the_month(page, cars((2017, 1), (2017, 1))) == {
        ("Toyota", "2017-01"): (1720, "Market or economy", "New tax", "Forecaster", "2"),
        ("Toyota", "2017-06"): (1230, "Other", "A longer refit", "Manager", ""),
        ("Audi", "2017-01"): (50, SUPPLY, "Port strike", "Forecaster", "1"),
    }

    click(page, "Value added")
    # Toyota sold 1375 in November and 1,526 in January, Volvo 1235 in December and Audi
    # 565 in January. Volvo's December was published twice, and Audi's January three times.
    for reason, error in (
        (PROMOTION, (abs(1700 - 1375) + 2 * (4000 - 1235)) / (1375 + 2 * 1235)),
        (SUPPLY, (565 - 50) / 565),
        ("Market or economy", (1720 - 1526) / 1526),
    ):
        row = page.locator(".sections").get_by_role("row", name=reason)
        expect(row.get_by_role("cell").nth(3)).to_have_text(f"{error:.1%}")
