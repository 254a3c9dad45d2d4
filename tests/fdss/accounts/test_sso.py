"""Who gets in by single sign-on, and as what."""

from datetime import timedelta
from unittest.mock import patch

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.test import Client
from django.utils import timezone

from fdss.accounts.models import AuditEvent, User
from fdss.accounts.tokens import holder_of, issue_token

PASSWORD = "a long passphrase"


def is_in(client):
    return client.get("/jobs/").status_code == 200


def trail():
    return list(AuditEvent.objects.order_by("pk").values_list("action", "summary"))


def later(**time):
    return patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(**time))


def test_the_highest_group_gives_the_role_at_every_sign_in(sign_on):
    claims = {"name": "Ann Lee", "email": "ann@example.org"}
    first = sign_on("ann", "sales", "heads", "other", start="/sso/?next=/jobs/", **claims)
    ann = User.objects.get(subject="ann")
    assert (first.url, ann.role, ann.name, ann.email) == ("/jobs/", "manager", *claims.values())
    elsewhere = "/sso/?next=//example.org/"
    assert sign_on("ann", "buyers", preferred_username="renamed", start=elsewhere).url == "/"
    assert User.objects.get(pk=ann.pk).role == "forecaster"
    assert trail() == [
        ("person added", "ann: manager (single sign-on)"),
        ("person changed", "ann: forecaster, and no longer manager (single sign-on)"),
    ]


def test_someone_in_no_group_is_refused_unless_there_is_a_default_role(sign_on, configure):
    refused = sign_on("bo", "other")
    assert (refused.status_code, "in no group" in refused.text) == (403, True)
    assert not User.objects.filter(subject="bo").exists()
    assert trail()[0][0] == "sign-in refused"
    configure(FDSS_OIDC_DEFAULT_ROLE="viewer", FDSS_OIDC_GROUPS_CLAIM="realm_access.roles")
    sign_on("bo", "it")
    sign_on("cy", realm_access={"roles": ["heads"]})
    assert [one.role for one in User.objects.exclude(subject="")] == ["viewer", "manager"]


def test_a_switched_off_person_is_told_so_and_stays_out(sign_on):
    earlier = sign_on("ann", "it").client
    User.objects.filter(subject="ann").update(is_active=False)
    refused = sign_on("ann", "it")
    assert (refused.status_code, "has been switched off" in refused.text) == (403, True)
    assert not is_in(refused.client)
    assert not is_in(earlier)


def test_the_same_username_and_mail_do_not_open_a_local_account(sign_on):
    local = User.objects.create_user("Ann", "ann@example.org", PASSWORD, role="admin")
    sign_on("ann", "sales", email="ann@example.org", email_verified=True)
    sign_on("other", "sales", preferred_username="ann", email="a@example.org", email_verified=False)
    made = User.objects.exclude(subject="").values_list("username", "email", "role")
    assert list(made) == [("ann-2", "ann@example.org", "viewer"), ("ann-3", "", "viewer")]
    assert Client().post("/sign-in/", {"username": "Ann", "password": PASSWORD}).status_code == 302
    assert User.objects.get(pk=local.pk).subject == ""


def test_the_same_subject_at_another_issuer_is_someone_else(sign_on):
    User.objects.create(username="old", issuer="https://old.example.org", subject="ann")
    sign_on("ann", "sales")
    assert User.objects.filter(subject="ann").count() == 2


def test_a_local_account_is_linked_only_by_someone_who_proves_both(sign_on):
    local = User.objects.create_user("local", password=PASSWORD, role="viewer")

    def link(password, subject):
        client = Client()
        client.force_login(local)
        client.post("/sso/link/", {"password": password})
        response = sign_on(subject, "heads", client=client)
        local.refresh_from_db()
        return response

    link("wrong", "bo")
    assert "already belongs to the account bo" in link(PASSWORD, "bo").text
    assert local.subject == ""
    assert is_in(link(PASSWORD, "ann").client)
    assert (local.subject, local.role, local.has_usable_password()) == ("ann", "manager", False)
    assert "account linked" in dict(trail())


def test_no_way_leads_to_a_local_password(sign_on, settings, mailoutbox):
    settings.SENDS_MAIL = True
    client = sign_on("ann", "it", email="ann@example.org").client
    ann = User.objects.get(subject="ann")
    Client().post("/reset/", {"email": ann.email})
    new = {"new_password1": PASSWORD, "new_password2": PASSWORD}
    assert "has no password of yours" in client.post("/password/", {"old_password": "", **new}).text
    edited = {"username": "ann", "is_active": "on", "new_password": PASSWORD, "role": "viewer"}
    assert client.post(f"/people/{ann.pk}/", edited).status_code == 302
    ann.refresh_from_db()
    assert (mailoutbox, ann.has_usable_password(), ann.role) == ([], False, "admin")


def test_the_first_to_sign_on_is_an_admin_and_the_last_admin_stays_one(sign_on, client):
    User.objects.all().delete()
    assert 'href="/sso/"' in client.get("/setup/").text
    assert "not set up yet" in sign_on("bo", "heads").text
    sign_on("ann", "it")
    sign_on("ann", "sales")
    assert User.objects.get().is_admin
    assert "stays the last admin" in trail()[-1][1]
    sign_on("bo", "it")
    sign_on("ann", "sales")
    assert User.objects.get(subject="ann").role == "viewer"


def test_sessions_and_tokens_outlast_the_providers_word_only_so_long(sign_on, settings):
    client = sign_on("ann", "planners").client
    token = issue_token(User.objects.get(subject="ann"), "Load")
    local = issue_token(User.objects.get(username="root"), "Load")
    with later(hours=9):
        client.get("/sso/")  # This saves the session, which must not renew it.
        assert is_in(client)
    with later(days=29):
        assert holder_of(token)
    with later(days=31):
        assert (holder_of(token), bool(holder_of(local))) == (None, True)
    with later(hours=11):
        assert not is_in(client)

    # Once FDSS learns that they are in no group, both end at once.
    client = sign_on("ann", "planners").client
    sign_on("ann")
    assert (is_in(client), holder_of(token)) == (False, None)
    settings.SSO = None  # Turning single sign-on off does not bring the token back.
    assert holder_of(token) is None


def test_it_is_off_until_an_issuer_is_named(db, client):
    User.objects.create_user("root")
    assert "/sso/" not in client.get("/sign-in/").text
    assert {client.get(path).status_code for path in ("/sso/", "/sso/return/")} == {404}


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("FDSS_OIDC_ISSUER", "http://login.example.org"),
        ("FDSS_OIDC_CLIENT_ID", ""),
        ("FDSS_OIDC_SCOPES", "profile"),
        ("FDSS_OIDC_DEFAULT_ROLE", "admin"),
        ("FDSS_OIDC_SESSION_HOURS", "0"),
    ],
)
def test_a_setting_that_cannot_work_is_named_at_the_start(configure, name, value):
    with pytest.raises(ImproperlyConfigured, match=name):
        configure(**{name: value})
