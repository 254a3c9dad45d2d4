import re
import subprocess
from ipaddress import ip_network

import pytest
from django.test import Client

from fdss.accounts.models import Token, User
from fdss.accounts.reset_mail import sender
from fdss.accounts.services import setup_code
from tests.processes import FDSS, environment

PASSWORD = "a long passphrase"
CLAIM = {"username": "first", "new_password": PASSWORD}


@pytest.fixture
def person(db):
    return User.objects.create_user("ann", "ann@example.org", PASSWORD)


def sign_in(password, username="ann"):
    return Client().post("/sign-in/", {"username": username, "password": password})


def test_five_wrong_passwords_pause_that_username_alone(person):
    User.objects.create_user("other", password=PASSWORD)
    assert [sign_in("wrong").status_code for _ in range(5)] == [200, 200, 200, 200, 429]
    assert "Too many attempts" in sign_in(PASSWORD).text
    assert sign_in(PASSWORD, "other").status_code == 302


def test_a_new_password_signs_other_browsers_out(person):
    here, there = Client(), Client()
    for client in (here, there):
        client.force_login(person)
    new = {"new_password1": "another passphrase", "new_password2": "another passphrase"}
    here.post("/password/", {"old_password": PASSWORD, **new})
    assert [client.get("/datasets/").status_code for client in (here, there)] == [200, 302]
    assert sign_in("another passphrase").status_code == 302


def test_a_mailed_link_resets_the_password_once(person, client, settings, mailoutbox):
    assert client.get("/reset/").status_code == 404
    settings.SENDS_MAIL = True
    for address in ("nobody@example.org", person.email):
        assert "on its way" in client.post("/reset/", {"email": address}, follow=True).text
    sender.submit(int).result()  # It sends one mail after another.
    (mail,) = mailoutbox
    link = re.search(r"/reset/\S+", mail.body)[0]
    new = {"new_password1": "another passphrase", "new_password2": "another passphrase"}
    client.post(client.get(link).url, new)
    assert sign_in("another passphrase").status_code == 302
    assert "has been used" in Client().get(link, follow=True).text


def test_a_token_is_stored_as_a_hash_and_ends_with_its_revocation_or_its_holder(person, client):
    client.force_login(person)
    first, second = (client.post("/tokens/", {"name": "Load"}).context["secret"] for _ in range(2))

    def status(secret):
        headers = {"Authorization": f"Bearer {secret}"}
        return Client().get("/api/v1/datasets", headers=headers).status_code

    assert first not in str(list(Token.objects.values())) + client.get("/tokens/").text
    assert (status(first), status(Token.objects.first().digest)) == (200, 401)
    client.post(f"/tokens/{Token.objects.last().pk}/revoke/")
    assert (status(first), status(second)) == (401, 200)
    User.objects.update(is_active=False)
    assert status(second) == 401


@pytest.mark.parametrize(
    "visitor",
    [
        {"REMOTE_ADDR": "192.0.2.7"},
        {"HTTP_X_FORWARDED_FOR": "192.0.2.7"},
        {"HTTP_HOST": "fdss.example.org"},
    ],
)
def test_a_remote_visitor_needs_the_code_from_the_log_to_claim_it(db, client, settings, visitor):
    settings.ALLOWED_HOSTS, settings.EMBEDDED = ["127.0.0.1", "fdss.example.org"], True
    visitor = {"HTTP_HOST": "127.0.0.1"} | visitor
    for code in ("", "guessed"):
        client.post("/setup/", CLAIM | {"code": code}, **visitor)
    assert not User.objects.exists()
    client.post("/setup/", CLAIM | {"code": setup_code()}, **visitor)
    assert User.objects.get().is_admin


def test_the_deployment_check_is_clean_behind_https_and_a_team_needs_its_own_key(tmp_path):
    team = {"DATABASE_URL": "postgres://unused/fdss", "FDSS_SITE_URL": "https://fdss.example.org"}
    check = [FDSS, "manage", "--data-dir", tmp_path, "check", "--deploy", "--fail-level=WARNING"]

    def run(**key):
        return subprocess.run(check, env=environment(**team, **key), capture_output=True, text=True)

    assert "no issues (0 silenced)" in run(SECRET_KEY="0123456789" * 6).stdout
    assert "SECRET_KEY must be set" in run().stderr


def test_behind_a_trusted_proxy_nobody_can_pause_another_persons_sign_in(person, settings):
    settings.TRUSTED_PROXIES = [ip_network("127.0.0.1")]

    def attempt(password, forwarded_for):
        data = {"username": "ann", "password": password}
        return Client().post("/sign-in/", data, HTTP_X_FORWARDED_FOR=forwarded_for).status_code

    # The stranger claims Ann's address, and the proxy adds their real one after it.
    assert [attempt("wrong", "192.0.2.7, 198.51.100.9") for _ in range(5)][-1] == 429
    assert attempt(PASSWORD, "192.0.2.8, 198.51.100.9") == 429
    assert attempt(PASSWORD, "192.0.2.7") == 302


def signed_in_as(username, password=PASSWORD):
    return sign_in(password, username).wsgi_request.user.username


def test_a_username_signs_in_in_any_letter_case(db):
    for name in ("Anna", "Émile"):
        User.objects.create_user(name, password=PASSWORD)
    assert [signed_in_as(name) for name in ("anna", "ANNA", "éMILE")] == ["Anna", "Anna", "Émile"]


@pytest.mark.parametrize("names", ["ann Ann aNn anN ANN", "bob Bob bOb boB BOB"])
def test_wrong_passwords_count_together_in_any_letter_case_whoever_exists(person, names):
    assert [sign_in("wrong", name).status_code for name in names.split()] == [200] * 4 + [429]


def test_stored_usernames_that_differ_only_by_case_each_sign_in(person):
    User.objects.create_user("Ann", password="another passphrase")
    assert (signed_in_as("ann"), signed_in_as("Ann", "another passphrase")) == ("ann", "Ann")
    assert signed_in_as("Ann", PASSWORD) == ""


def test_one_of_two_such_people_can_be_switched_off_but_no_third_added(person, admin):
    twin = User.objects.create_user("Ann")
    admin.send(f"/people/{twin.pk}/", username="Ann", role="forecaster")
    assert not User.objects.get(pk=twin.pk).is_active
    page = admin.send("/people/new/", username="ANN", role="viewer", new_password=PASSWORD)
    assert "Someone already has this username" in page.text
