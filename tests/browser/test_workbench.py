import pytest
from playwright.sync_api import expect

from tests.browser import person
from tests.browser.person import click, sees
from tests.processes import SHOP_SALES


@pytest.fixture
def shop(page, site):
    person.create_admin(page, site)
    person.choose_file(page, SHOP_SALES)
    person.confirm(page)


def type_share(page, share):
    """Into January's cell, this multiple of the system forecast."""
    cell = page.get_by_label("Your forecast for Jan 2025")
    cell.fill(f"{float(cell.get_attribute('data-system')) * share:.2f}")


def test_a_simple_and_a_complex_series_differ_all_the_way_through(page, shop):
    person.open_series(page, "Kettle")
    expect(page.locator("#features .waterfall")).to_be_visible()
    assert person.trace(page, "Long-term trend")
    type_share(page, 0.9995)
    sees(page, "too small to help")  # While typing.
    person.save_adjustment(page)
    sees(page, "Nothing was saved.")
    type_share(page, 1.015)
    sees(page, "Upward changes are often too hopeful")
    person.assert_accessible(page)
    person.save_adjustment(page, "A new stockist")
    sees(page, "Your adjustment is saved.")

    person.open_series(page, "Parasol")
    expect(page.locator(".waterfall")).to_have_count(0)
    expect(page.get_by_label("Your forecast for Jan 2025")).to_have_count(0)
    person.take_the_steps(page)
    assert person.trace(page, "Long-term trend") is None
    type_share(page, 0.99)
    click(page, "Show the facts")
    sees(page, "Your change takes off")
    expect(page.get_by_text("Suggestion.")).to_have_count(0)
    person.save_adjustment(page)
    sees(page, "Every change to this series needs a note")
    person.save_adjustment(page, "A wet spring")
    sees(page, "Debrief")
    sees(page, "The change is small beside the usual error")
    person.assert_accessible(page)


def test_a_label_that_flips_says_why_and_changes_the_page(page, shop):
    person.open_series(page, "Kettle")
    page.get_by_role("heading", name="State what you know").click()
    page.get_by_label("Causal forces").select_option("decay")
    page.get_by_label("Unstable recent trend").select_option("Yes")
    click(page, "Save and forecast again")
    sees(page, "The label changed from simple to complex")
    sees(page, "Before you change it")
    click(page, "Administration")
    click(page, "Audit trail")
    sees(page, "Label changed")


def test_a_group_change_is_previewed_and_leaves_a_locked_series_alone(page, shop):
    page.get_by_label("Category").select_option("Kitchen")
    click(page, "Work on 2 together")
    before = person.drawn(page, "System")
    page.get_by_label("Shift by").fill("-2")
    click(page, "Apply")
    page.get_by_label("Keep Toaster").check()
    page.get_by_label("Reason").select_option(label="Other")
    click(page, "Preview")
    sees(page, "1 series would change. All of it would wait for a manager")
    page.get_by_label("Keep Toaster").uncheck()
    page.get_by_label("Shift by").fill("0.8")
    click(page, "Apply")
    click(page, "Preview")
    sees(page, "2 series would change")
    person.assert_accessible(page)
    click(page, "Save the change")
    sees(page, "spread over 2 series")
    assert person.drawn(page, "Final") == pytest.approx([v * 0.98 * 1.008 for v in before], abs=1.5)


def test_the_keyboard_alone_works_through_the_list_and_a_row_pastes_in(page, shop):
    page.get_by_label("Label", exact=True).select_option("simple")
    expect(page.locator("#rows tbody tr")).to_have_count(2)
    first, second = page.locator("#rows tbody th a").all_inner_texts()
    page.keyboard.press("Escape")
    for key, heading in (("n", first), ("a", second)):
        page.keyboard.press(key)
        person.wait_for_page(page, heading)
        page.wait_for_load_state()
    page.keyboard.press("e")
    page.evaluate(
        """(text) => {
          const clipboardData = new DataTransfer();
          clipboardData.setData("text", text);
          const options = { clipboardData, bubbles: true, cancelable: true };
          document.activeElement.dispatchEvent(new ClipboardEvent("paste", options));
        }""",
        "1,100\t1200\t1300\r\n",
    )
    assert person.trace(page, "Final forecast")[:3] == [1100, 1200, 1300]
    page.keyboard.press("Escape")
    page.keyboard.press("w")
    expect(page.get_by_role("row", name=first)).to_contain_text("Accepted")


def test_a_practice_round_asks_for_the_size_second_and_then_reveals_the_actual(page, site):
    person.create_admin(page, site)
    click(page, "Practice")
    click(page, "Start practising")
    known, size = person.drawn(page, "History"), page.get_by_label("by how much")
    expect(size).to_be_hidden()
    page.get_by_label("Up", exact=True).check()
    page.get_by_label("80%").check()
    size.fill("100")
    click(page, "Reveal the actual")
    sees(page, "Round 2 of 24")
    *earlier, actual = person.drawn(page, "History")
    assert earlier[-10:] == known[-10:]
    sees(page, f"The actual was {actual:,.0f}")
    sees(page, "n=1")
    person.assert_accessible(page)


def test_warranty_claims_are_decomposed_and_the_falling_forecast_adopted(page, site):
    person.create_admin(page, site)
    click(page, "Load Warranty claims")
    person.wait_for_page(page, "Worklist")
    person.open_series(page, "Warranty claims")
    person.take_the_steps(page)
    sees(page, "“Machines in service” has risen")
    click(page, "Try forecasting it in two parts")
    expect(page.get_by_label("Name of the series")).to_have_value("Machines in service")
    expect(page.get_by_label("File with the volume")).to_be_hidden()
    page.get_by_label("Forces on the volume").select_option("growth")
    page.get_by_label("Forces on the rate").select_option("decay")
    click(page, "Run the tests")
    sees(page, "Verdict")
    direct, recomposed = person.drawn(page, "Direct"), person.drawn(page, "Recomposed")
    assert direct[-1] > direct[0]
    assert recomposed[-1] < recomposed[0]
    person.assert_accessible(page)
    page.get_by_label("Reason").select_option(label="Other")
    page.get_by_label("Note").fill("The machines keep getting better")
    click(page, "Adopt the recomposed forecast")
    sees(page, "Your adjustment is saved.")
    for year, value in enumerate(recomposed, start=2016):
        expect(page.get_by_label(f"Your forecast for {year}")).to_have_value(f"{value:,.0f}")


def test_one_month_of_a_complex_series_takes_six_clicks_and_no_reload(page, shop):
    person.open_series(page, "Parasol")
    page.evaluate("window.clicks = 0; addEventListener('pointerdown', () => clicks++, true)")
    sees(page, "What makes it hard")
    click(page, "I do not know")
    sees(page, "What other methods say")
    click(page, "Go on to the numbers")
    page.get_by_label("Your forecast for Mar 2025").click()
    page.keyboard.type("150")
    page.get_by_label("Reason").click()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    page.keyboard.type("A wet spring")
    assert page.evaluate("clicks") == 4  # With the reason's own option and Save, six.
    assert person.trace(page, "Final forecast")[2] == 150
    click(page, "Save adjustment")
    expect(page.locator("#in-force")).to_contain_text("A wet spring")


def test_typing_outlasts_a_statement_that_locks_the_grid(page, shop):
    person.open_series(page, "Kettle")
    page.get_by_label("Your forecast for Jan 2025").fill("2800")
    page.get_by_label("Reason").first.select_option(label="Other")
    page.locator("#id_note").fill("A fleet order")

    other = page.context.browser.new_context(storage_state={"cookies": page.context.cookies()})
    elsewhere = other.new_page()
    elsewhere.goto(page.url)
    elsewhere.get_by_role("heading", name="State what you know").click()
    elsewhere.get_by_label("Causal forces").select_option("decay")
    elsewhere.get_by_label("Unstable recent trend").select_option("Yes")
    click(elsewhere, "Save and forecast again")
    sees(elsewhere, "The label changed from simple to complex")
    other.close()

    click(page, "Save adjustment")
    expect(page.get_by_role("row", name="You typed")).to_contain_text("2800")
    sees(page, "A fleet order")
    page.locator("form[action*='steps/features'] button").first.click()
    click(page, "Go on to the numbers")
    expect(page.get_by_label("Your forecast for Jan 2025")).to_have_value("2800")
    expect(page.locator("#id_note")).to_have_value("A fleet order")
    click(page, "Save adjustment")
    expect(page.locator("#in-force")).to_contain_text("A fleet order")
