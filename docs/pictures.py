"""Makes the guides' pictures: `python -m docs.pictures`. Needs Chromium on PATH."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Page, sync_playwright

from tests.browser import person
from tests.browser.person import click
from tests.processes import serving

FOLDER = Path(__file__).with_name("pictures")
SHIFTS = {"N1402": -20, "N1500": 15, "N1600": 20, "N1650": -12, "N1700": -25, "N1801": -15}


def picture(page: Page, name: str) -> None:
    page.wait_for_load_state()
    page.evaluate("scrollTo(0, 0); document.activeElement.blur()")
    page.mouse.move(0, 0)
    page.wait_for_timeout(800)
    page.screenshot(path=FOLDER / f"{name}.png")


def as_forecaster(page: Page) -> None:
    picture(page, "worklist")
    person.open_series(page, "N1413")
    picture(page, "complex")
    person.open_series(page, "N1713")
    page.get_by_label("Shift by").fill("12")
    page.locator("[data-shift=to]").select_option(index=3)
    click(page, "Apply")
    picture(page, "simple")


def as_manager(page: Page) -> None:
    for key, percent in SHIFTS.items():  # Once, since they are carried into the later cycles.
        person.shift(page, key, percent)
    for _ in range(3):
        click(page, "Cycles")
        click(page, "Publish and reveal")
        person.wait_for_page(page, "Worklist")
    click(page, "Value added")
    picture(page, "value-added")
    click(page, "Exceptions")
    click(page, "Set the threshold")
    click(page, "Save and backtest")
    page.get_by_role("button", name="Choose 5%").click(timeout=120_000)
    page.reload()
    picture(page, "threshold")
    click(page, "Exceptions")
    picture(page, "exceptions")


def as_admin(page: Page) -> None:
    person.copy_the_rules(page, monthly_cutoff=-45)
    click(page, "Preview")
    page.wait_for_url("**/studies/*/", timeout=120_000)
    picture(page, "preview")


def on_the_retailer(page: Page) -> None:
    click(page, "Datasets")
    click(page, "Load Home and garden stores")
    person.wait_for_page(page, "Worklist")
    for link, name in (("Overview", "overview"), ("Plan grid", "grid")):
        click(page, link)
        picture(page, name)


def main() -> None:
    with TemporaryDirectory() as folder, serving(folder) as site, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1360, "height": 850})
        page.on("dialog", lambda dialog: dialog.accept())
        person.create_admin(page, site)
        click(page, "Load Monthly shipments")
        person.wait_for_page(page, "Worklist")
        for role in (as_forecaster, as_manager, as_admin, on_the_retailer):
            role(page)


if __name__ == "__main__":
    main()
