"""Someone who works alone on one series meets no hierarchy, approvals or roles."""

import re

from tests.browser import person
from tests.browser.person import click, sees

OF_A_TEAM = re.compile(r"manager|approv|reconcil|grand total|together|\block\b|· Admin", re.I)


def test_a_large_change_is_confirmed_on_the_spot(page, site, tmp_path):
    rows = (f"{2000 + year},{100 + 5 * year + year % 3}\n" for year in range(20))
    (tmp_path / "one.csv").write_text("Year,Sales\n" + "".join(rows))

    def check():
        page.wait_for_load_state()
        assert OF_A_TEAM.findall(page.inner_text("body")) == [], page.url

    person.create_admin(page, site)
    person.choose_file(page, tmp_path / "one.csv")
    person.confirm(page)
    person.shift(page, "Sales", 50)
    sees(page, "Look again, and confirm it.")
    check()
    for path in ("", "events/", "exceptions/", "benchmark/"):
        page.goto(f"{site}cycles/1/{path}")
        check()
    for path in ("settings/", "value-added/", "cycles/"):
        page.goto(f"{site}datasets/1/{path}")
        check()
    click(page, "Go to the series")
    click(page, "Confirm the change")
    sees(page, "Your adjustment is saved.")
    first = person.exported_rows(page)[0]
    assert round(float(first["final_forecast"]) / float(first["system_forecast"]), 2) == 1.5
