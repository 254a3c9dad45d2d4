import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.processes import migrated, serving

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
QUIET += ["--disable-component-update", "--disable-sync", "--no-first-run"]


# Not for the whole run: Django refuses the database while Playwright's event loop is alive.
@pytest.fixture(scope="module")
def browser():
    names = (os.environ.get("FDSS_CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if not path:
        pytest.skip("Chromium is not on PATH, and FDSS_CHROMIUM does not name it")
    expect.set_options(timeout=20_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def page(browser):
    """Fails the test on a script error, a blocked resource or a request that leaves the machine."""
    context = browser.new_context(viewport={"width": 1440, "height": 900})
    page, troubles = context.new_page(), []

    def on_console(message):
        if message.type == "error" and "status of 422" not in message.text:  # A refused form.
            troubles.append(message.text)

    def on_request(request):
        if not request.url.startswith(("http://127.0.0.1:", "data:", "blob:")):
            troubles.append(request.url)

    page.on("console", on_console)
    page.on("request", on_request)
    page.on("pageerror", lambda error: troubles.append(str(error)))
    page.on("dialog", lambda dialog: dialog.accept())
    yield page
    context.close()
    assert troubles == []


@pytest.fixture
def site(browser, tmp_path):
    with serving(migrated(tmp_path / "data")) as address:
        yield address
