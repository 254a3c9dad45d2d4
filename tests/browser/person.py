"""What a person does in the browser, in a few words each."""

import csv
import io

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

PASSWORD = "a long passphrase"
COLOUR_RULES = ["color-contrast", "link-in-text-block"]  # All that a theme can change.


def click(page, name):
    both = page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name))
    both.first.click()


def sees(page, text):
    expect(page.get_by_text(text).first).to_be_visible()


def create_admin(page, site):
    page.goto(site)
    fill_in_admin(page)


def fill_in_admin(page):
    page.get_by_label("Name", exact=True).fill("Admin")
    page.get_by_label("Username").fill("admin")
    page.get_by_label("Password").fill(PASSWORD)
    click(page, "Create the admin")


def add_person(page, role):
    """Named after the role."""
    click(page, "People")
    click(page, "Add a person")
    page.get_by_label("Name", exact=True).fill(role)
    page.get_by_label("Username").fill(role.lower())
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_label(f"{role}:").check()
    click(page, "Save")
    sees(page, f"{role} is saved.")


def sign_in(page, role):
    click(page, "Sign out")
    page.get_by_label("Username").fill(role.lower())
    page.get_by_label("Password").fill(PASSWORD)
    click(page, "Sign in")


def choose_file(page, path):
    click(page, "Datasets")
    page.locator("input[type=file]").set_input_files(path)
    sees(page, "Is this how to read your file?")


def confirm(page):
    click(page, "Confirm and forecast")
    wait_for_page(page, "Worklist")


def wait_for_page(page, heading):
    expect(page.get_by_role("heading", name=heading, level=1)).to_be_visible(timeout=120_000)


def open_series(page, key):
    click(page, "Worklist")
    link = page.get_by_role("link", name=key, exact=True)
    wait_for_page(page, "Worklist")
    if not link.count():
        page.get_by_label("Search").fill(key)
    link.click()
    expect(page.locator(".chart .scatterlayer .trace").first).to_be_attached()


def take_the_steps(page, forces="I do not know"):
    if page.get_by_text("what do the forces behind this series do?").count():
        click(page, forces)
    click(page, "Go on to the numbers")
    expect(page.locator("#id_p0")).to_be_focused()


def save_adjustment(page, note=""):
    page.get_by_label("Reason").select_option(label="Promotion or price change")
    page.get_by_label("Note").fill(note)
    click(page, "Save adjustment")


def shift(page, key, percent):
    """Every period of a series, after any steps that it needs."""
    open_series(page, key)
    if page.get_by_text("Before you change it").count():
        take_the_steps(page)
    page.get_by_label("Shift by").fill(str(percent))
    page.get_by_label("Shift by").press("Enter")
    save_adjustment(page, "From the account team")


def copy_the_rules(page, *, monthly_cutoff):
    click(page, "Datasets")
    click(page, "Rule sets")
    click(page, "The paper's rules")
    click(page, "Copy and change")
    page.get_by_label("Monthly").fill(str(monthly_cutoff))
    click(page, "Save")
    wait_for_page(page, "Our rules")


def trace(page, name):
    """The values that the first chart is drawing under this name."""
    find = "(chart, name) => chart.data.findLast((trace) => trace.name === name)?.y"
    return page.locator(".chart").first.evaluate(find, name)


def drawn(page, name):
    """The same, on a page that may still be loading."""
    page.wait_for_load_state()
    expect(page.locator(".chart .scatterlayer .trace").first).to_be_attached()
    return trace(page, name)


def export(page, link="CSV The same"):
    click(page, "Worklist")
    page.get_by_text("Export", exact=True).click()
    with page.expect_download() as download:
        click(page, link)
    return download.value.path()


def exported_rows(page):
    return list(csv.DictReader(io.StringIO(export(page).read_text(encoding="utf-8-sig"))))


def settle(page):
    """Until what htmx fetches after a change is in the page."""
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
    expect(page.locator(".htmx-request, .htmx-swapping, .htmx-settling")).to_have_count(0)


def assert_accessible(page, *, colours_only=False):
    page.wait_for_load_state()
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    options = {"resultTypes": ["violations"]} | ({"runOnly": COLOUR_RULES} if colours_only else {})
    found = page.evaluate("(options) => axe.run(options).then((all) => all.violations)", options)
    serious = [one for one in found if one["impact"] in ("serious", "critical")]
    assert [(one["id"], one["nodes"][0]["html"]) for one in serious] == []
