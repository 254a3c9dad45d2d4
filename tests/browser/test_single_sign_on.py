"""To a real provider and back, in a browser that enforces the pages' security policy."""

from tests.browser import person
from tests.browser.person import PASSWORD, click, sees
from tests.processes import migrated, serving
from tests.provider import providing


def test_a_local_admin_switches_over_and_a_stranger_is_told_why_not(browser, tmp_path):
    with (
        providing() as provider,
        serving(migrated(tmp_path / "data"), **provider.settings) as site,
        browser.new_context() as context,
    ):
        # The provider's own page asks for a style sheet from the internet.
        context.route(lambda url: not url.startswith("http://127.0.0.1:"), lambda one: one.abort())
        page = context.new_page()

        def sign_on_as(subject):
            page.get_by_placeholder("sub").fill(subject)
            click(page, "Authorize")

        provider.knows("ann", name="Ann Lee", groups=["it"])
        person.create_admin(page, site)
        click(page, "Password")
        click(page, "switch to single sign-on")
        person.assert_accessible(page)
        page.get_by_label("Your FDSS password").fill(PASSWORD)
        click(page, "Continue")
        click(page, "Continue to single sign-on")
        sign_on_as("ann")
        sees(page, "Your account is linked.")
        click(page, "Sign out")
        person.wait_for_page(page, "Sign in")

        click(page, "Use single sign-on")
        sign_on_as("stranger")
        sees(page, "in no group that may use FDSS")
        person.assert_accessible(page)

        page.goto(f"{site}people/")
        person.assert_accessible(page)
        click(page, "Use single sign-on")
        sign_on_as("ann")
        person.wait_for_page(page, "People")
        sees(page, "Ann Lee")
