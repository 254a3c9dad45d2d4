import os
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.processes import migrated, serving

# The shell comes first, as it has no tabs or toolbars to draw.
CHROMIUMS = "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"
PATIENCE = 60_000  # Milliseconds. Only a failure or a busy machine waits that long.
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
QUIET += ["--disable-component-update", "--disable-sync", "--no-first-run"]
# A refused form, or a slow request that a newer one replaced. A failed one logs htmx:sendError too.
HARMLESS = re.compile("status of 422|^htmx:(sendAbort|afterRequest)")


# Not for the whole run: Django refuses the database while Playwright's event loop is alive.
@pytest.fixture(scope="module")
def browser():
    names = (os.environ.get("FDSS_CHROMIUM", ""), *CHROMIUMS)
    path = next(filter(None, map(shutil.which, names)), None)
    if not path:
        pytest.skip("Chromium is not on PATH, and FDSS_CHROMIUM does not name it")
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def page(browser):
    """Fails the test on a script error, a blocked resource or a request that leaves the machine."""
    context = browser.new_context(viewport={"width": 1440, "height": 900})
    context.set_default_timeout(PATIENCE)
    page, troubles = context.new_page(), []

    def on_console(message):
        if message.type == "error" and not HARMLESS.search(message.text):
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
