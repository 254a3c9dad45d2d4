"""The plan grid from the keyboard and the clipboard."""

import re

from playwright.sync_api import expect

from tests.browser import person
from tests.browser.person import click, sees
from tests.processes import SHOP_SALES

TYPED = re.compile("typed")


def test_the_grid_works_like_a_spreadsheet(page, site):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    person.create_admin(page, site)
    person.choose_file(page, SHOP_SALES)
    click(page, "Confirm and forecast")
    page.wait_for_url("**/cycles/1/**", timeout=120_000)
    page.goto(f"{site.rstrip('/')}/cycles/1/grid/?rows=series&sort=series")

    def cells(name, kind="period"):
        return page.locator(f"tr[data-name='{name}'] > .{kind}")

    def numbers(name, kind="period"):
        texts = cells(name, kind).locator("span").all_text_contents()
        return [float(text.replace(",", "")) for text in texts]

    def press(*keys):
        for key in keys:
            page.keyboard.press(key)

    def paste(text):
        page.evaluate("(text) => navigator.clipboard.writeText(text)", text)
        press("Control+v")

    # Typing replaces, F2 edits, Escape cancels, and the sums follow.
    kettle, total = numbers("Kettle"), numbers("All series")
    cells("Kettle").first.click()
    press(*"900", "Tab", *"77", "Escape", "ArrowLeft", "F2", "Backspace", "5", "Enter")
    assert numbers("Kettle") == [905, *kettle[1:]]
    assert abs(numbers("All series")[0] - (total[0] + 905 - kettle[0])) <= 1
    assert abs(numbers("Kettle", "whole")[0] - sum(numbers("Kettle"))) <= len(kettle) / 2
    expect(cells("Parasol").first).to_be_focused()
    press("ArrowUp", *"12x", "Enter")
    sees(page, "“12x” for Kettle")
    expect(page.locator(".editor")).to_have_value("12x")
    press("Escape", "Delete")
    assert numbers("Kettle") == kettle

    # A block passes over the subtotal, in either convention, and takes a shift, a copy and an undo.
    paste("1.200,5\t1.300\t\t1 400\r\n7,25\t8\t9\t10\r\n")
    assert numbers("Kettle")[:4] == [1200.5, 1300, kettle[2], 1400]
    assert numbers("Parasol")[:4] == [7.25, 8, 9, 10]
    paste("1,000\t2,000.00\n")
    press(*"+5%", "Enter", "ArrowUp", "Shift+ArrowRight", "Shift+ArrowDown", "Control+c")
    copied = page.evaluate("navigator.clipboard.readText()")
    assert [list(map(float, line.split("\t"))) for line in copied.splitlines()] == [
        *([1050, 2100], [7.25, 8])
    ]
    press("Control+z", "Control+z", "Control+y")
    paste("Jan\t5")
    sees(page, "“Jan” for Kettle")
    page.reload()
    assert numbers("Kettle")[:2] == [1000, 2000]

    # Each row has its verdict, and a refused one keeps its typing through its steps.
    page.get_by_label("Reason").select_option(label="Promotion or price change")
    page.get_by_label("Note").fill("From the account team")
    click(page, "Save")
    sees(page, "1 row sent to a manager; 1 row not saved")
    expect(cells("Kettle").first).to_have_class(re.compile("waiting"))
    expect(cells("Parasol").first).to_have_class(TYPED)
    for scheme in ("dark", "light"):
        page.emulate_media(color_scheme=scheme)
        person.assert_accessible(page)
    page.locator(".verdict").get_by_role("link", name="Take the steps").click()
    page.get_by_label("I do not know").check()
    click(page, "Take the steps for 1 series")
    expect(cells("Parasol").first).to_have_class(TYPED)
    click(page, "Save")
    expect(cells("Parasol").first).to_have_class("period waiting")
    page.wait_for_load_state()

    # Ticks from the keyboard, and a total that cannot be saved unseen.
    cells("Toaster").first.click()
    press("Space")
    click(page, "Lock")
    sees(page, "1 series is locked.")
    page.wait_for_load_state()
    cells("All series").first.click()
    press(*"-3%", "Enter")
    expect(page.get_by_role("button", name="Save")).to_be_disabled()
    page.get_by_label("Reason").select_option(label="Other")
    click(page, "Preview")
    expect(page.locator("thead .verdict")).to_be_visible()
    expect(page.get_by_role("button", name="Save")).to_be_enabled()
    cells("Toaster").first.click()
    press("Escape", "Tab")
    expect(page.locator("[data-row] > :focus")).to_have_count(0)
