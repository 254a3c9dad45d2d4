"""Follows links from the first page, and checks each page that they lead to."""

import re
from urllib.parse import urlsplit

from django.urls import resolve
from playwright.sync_api import expect

from fdss.planning.grid.keys import TOTAL
from tests.browser import person
from tests.browser.person import click, sees
from tests.fdss.test_access import DOORS
from tests.processes import SHOP_SALES, serving, wait_for

FILES = """
workbench:export review:export review:value-added-export complexity:export api:openapi-json
api:api-root planning:events-export forecasts:prices
"""
PARTS = """
workbench:layer workbench:advice workbench:selection-total workbench:try-plan
operations:health operations:ready
"""
IN_TEST_SINGLE_SIGN_ON = "accounts:sso accounts:sso-return accounts:link"
ACTIONS = """
planning:remove-event planning:event-outcome
accounts:sign-out accounts:revoke-token complexity:start-study complexity:adopt
forecasts:activate forecasts:add-sample forecasts:confirm jobs:cancel jobs:resume review:advance
review:complete review:take-back
review:backtest review:decide review:mail review:publish series:delete series:discard
workbench:accept workbench:adjust workbench:carry workbench:correct workbench:start-practice
workbench:state workbench:step workbench:switch-reason workbench:undo
workbench:lock workbench:save-plan workbench:total-steps workbench:undo-total review:decide-total
planning:grid-save planning:grid-advice planning:grid-ticked
"""


class Inspector:
    def __init__(self, page):
        self.page, self.seen = page, set()

    def inspect(self):
        """In light and dark with everything unfolded, and at a phone's width."""
        page = self.page
        page.wait_for_load_state()
        self.seen.add(name_of(page.url))
        page.evaluate("document.querySelectorAll('details.card').forEach((one) => one.open = true)")
        person.settle(page)
        expect(page.get_by_text("Loading…")).to_have_count(0)
        for scheme in ("dark", "light"):
            page.emulate_media(color_scheme=scheme)
            person.assert_accessible(page, colours_only=scheme == "dark")
        page.set_viewport_size({"width": 390, "height": 800})
        wait_for(lambda: page.evaluate("document.documentElement.scrollWidth <= innerWidth"))
        page.set_viewport_size({"width": 1440, "height": 900})

    def follow_every_link(self, url):
        waiting = [url]
        followed = set(FILES.split())
        while waiting:
            if (name := name_of(url := waiting.pop(0).partition("#")[0])) not in followed:
                followed.add(name)
                assert self.page.goto(url).ok, url
                self.seen.add(name)
                print(url)  # Shown if the page fails.
                self.inspect()
                waiting += self.page.eval_on_selector_all("a[href]", "all => all.map(a => a.href)")


def name_of(url):
    match = resolve(urlsplit(url).path)
    return f"{match.namespace}:{match.url_name}"


def test_every_page_is_linked_to_accessible_and_free_of_errors(page, tmp_path):
    with serving(tmp_path / "data", EMAIL_URL=f"filemail:///{tmp_path}/mail") as site:
        inspector = Inspector(page)
        page.goto(site)
        inspector.inspect()
        person.fill_in_admin(page)
        person.choose_file(page, SHOP_SALES)
        inspector.inspect()
        person.confirm(page)
        person.shift(page, "Kettle", -1.5)
        click(page, "Cycles")
        click(page, "Publish")
        (tmp_path / "new.csv").write_text(
            "Product,2024-12,2025-01\nKettle,1640,2500\nToaster,788,790\n"
        )
        page.locator("input[type=file]").set_input_files(tmp_path / "new.csv")
        sees(page, "What would change")
        inspector.inspect()
        click(page, "Open cycle 2")
        person.wait_for_page(page, "Worklist")
        person.shift(page, "Toaster", 50)
        (tmp_path / "edited.csv").write_text("series,2025-03,reason\nKettle,5,supply\nMug,1,\n")
        page.goto(f"{site}cycles/2/import/adjustments/")
        page.locator("input[type=file]").set_input_files(tmp_path / "edited.csv")
        sees(page, "What this file would change")
        inspector.inspect()
        check_the_events(inspector, site, tmp_path)
        person.copy_the_rules(page, monthly_cutoff=-45)
        click(page, "Preview")
        page.wait_for_url("**/studies/*/")
        click(page, "Practice")
        click(page, "Start practising")

        inspector.follow_every_link(site)
        page.goto(f"{site}cycles/2/exceptions/")
        click(page, "Falls, next period")
        click(page, "Set the threshold")
        page.wait_for_url(lambda url: name_of(url) == "review:threshold")
        inspector.inspect()
        check_the_drivers(inspector, site, tmp_path)
        check_the_pages_before_signing_in(inspector, site, tmp_path / "mail")

    operations = {name for name in DOORS if re.fullmatch(r"api:[a-z_]+", name)}
    pages = (
        set(DOORS) - operations - set(f"{FILES} {PARTS} {ACTIONS} {IN_TEST_SINGLE_SIGN_ON}".split())
    )
    assert " ".join(pages - inspector.seen) == ""


def check_the_events(inspector, site, tmp_path):
    page = inspector.page
    (tmp_path / "events.csv").write_text("name,start,colour\nFair,2024-06,red\nSale,2024-09,\n")
    page.goto(f"{site}cycles/2/events/import/")
    page.locator("input[type=file]").set_input_files(tmp_path / "events.csv")
    sees(page, "Unknown columns")
    inspector.inspect()
    person.open_series(page, "Kettle")
    page.get_by_text("Add an event here").click()
    page.locator('[data-chart="series"] .nsewdrag').wait_for()
    page.locator("#event-start").press("ArrowUp")
    page.locator("#event-end").press("ArrowUp")
    click(page, "Describe the event")
    sees(page, "It lasts 59 days: 2 whole months.")  # February and March 2025.
    page.get_by_label("Name", exact=True).fill("Fair")
    click(page, "Save")
    sees(page, "has no precedent")


def check_the_drivers(inspector, site, tmp_path):
    page, prices = inspector.page, [2, 3, 2, 2.5] * 6
    sold = [round(400 / price) for price in prices[:-2]] + ["", ""]
    rows = (
        f"{key},{2023 + at // 12}-{at % 12 + 1:02},{sold[at]},{prices[at]}\n"
        for key in ("Tea", "Jam")
        for at in range(24)
    )
    (tmp_path / "priced.csv").write_text("series,period,value,price\n" + "".join(rows))
    person.choose_file(page, tmp_path / "priced.csv")
    person.confirm(page)
    person.open_series(page, "Tea")
    click(page, "What events, holidays and drivers do to it")
    person.wait_for_page(page, "Effects on Tea")
    inspector.inspect()
    page.goto(f"{site}cycles/3/grid/steps/?total={TOTAL}")
    inspector.inspect()
    page.goto(f"{site}cycles/3/planned/")
    inspector.inspect()
    (tmp_path / "plan.csv").write_text("series,period,price\nTea,2024-11,3\n")
    page.locator("input[type=file]").set_input_files(tmp_path / "plan.csv")
    sees(page, "What this file would change")
    inspector.inspect()


def check_the_pages_before_signing_in(inspector, site, mailbox):
    page = inspector.page
    page.goto(f"{site}people/")
    click(page, "Edit Admin")
    page.get_by_label("Email").fill("admin@example.org")
    click(page, "Save")
    click(page, "Sign out")
    inspector.inspect()
    click(page, "Reset it by mail")
    inspector.inspect()
    page.get_by_label("Email").fill("admin@example.org")
    click(page, "Send me a link")
    sees(page, "on its way")
    page.goto(re.search(r"http\S+", next(mailbox.iterdir()).read_text())[0])
    sees(page, "Choose a new password")
    inspector.inspect()
