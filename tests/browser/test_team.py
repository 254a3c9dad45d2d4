"""The same job on PostgreSQL, with a real Celery worker behind a real Redis."""

import re
import subprocess

from tests.browser import person
from tests.processes import FDSS, SHOP_SALES


def test_a_celery_worker_makes_the_forecasts_of_the_command(page, migrated_team):
    team = migrated_team
    team.start("redis", "web")
    page.goto(team.site)
    page.get_by_label("Set-up code").fill(re.search(r"first admin is (\w+)", team.log("web"))[1])
    person.fill_in_admin(page)
    person.choose_file(page, SHOP_SALES)
    person.click(page, "Confirm and forecast")
    for _ in range(3):  # The page asks twice a second how far the job has got.
        page.wait_for_event("response", lambda response: "hx-request" in response.request.headers)
    person.sees(page, "Waiting for a worker")  # So the server is not doing the work itself.
    team.start("worker")
    person.wait_for_page(page, "Worklist")
    rows = person.exported_rows(page)

    as_proposed = "--horizon", "12", "--hierarchy", "Category"
    printed = subprocess.check_output([FDSS, "forecast", SHOP_SALES, *as_proposed], text=True)
    expected = [line.split(",")[:3] for line in printed.splitlines() if line.endswith(",series")]
    assert [[row["series"], row["period"], row["system_forecast"]] for row in rows] == expected
    assert len(rows) == 48
