"""A manager decides on a phone."""

from playwright.sync_api import expect

from tests.browser import person
from tests.browser.person import click, sees
from tests.processes import SHOP_SALES


def test_on_a_phone_neither_a_request_nor_a_decision_is_hidden(page, site):
    person.create_admin(page, site)
    person.choose_file(page, SHOP_SALES)
    person.confirm(page)
    for key in ("Kettle", "Toaster"):
        person.shift(page, key, 90)
        sees(page, "beyond its limits")
    page.set_viewport_size({"width": 390, "height": 520})
    page.goto(f"{site}cycles/1/approvals/")
    approve = page.get_by_role("button", name="Approve the ticked")
    page.wait_for_load_state()
    last = page.locator(".request").last.bounding_box()
    assert approve.bounding_box()["y"] >= last["y"] + last["height"]

    page.get_by_label("Decide on Kettle").check()
    expect(approve).to_be_in_viewport()
    page.get_by_label("Comment").fill("The customer has not signed")
    click(page, "Reject the ticked")
    sees(page, "1 request is rejected.")
    decided = page.locator("section", has_text="Recently decided").locator(".scroll")
    assert decided.evaluate("(box) => box.scrollWidth - box.clientWidth") == 0
    assert "The customer has not signed" in decided.inner_text()
