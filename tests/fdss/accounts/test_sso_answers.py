"""Which of the provider's answers are believed. It is real, and is made to give wrong ones."""

import base64
import hashlib
import json
import socket
from io import BytesIO
from urllib.parse import parse_qs, urlsplit

import pytest
from django.test import Client
from joserfc import jwk, jwt
from werkzeug import Request, Response

from fdss.accounts.models import User
from fdss.accounts.sso import provider as exchange

KEY = jwk.ECKey.generate_key("P-256", auto_kid=True)
REFUSED = "could not be accepted"


@pytest.fixture
def rewrite(provider, monkeypatch):
    """Changes what the provider answers at a path: `change(its answer, the request's form)`."""

    def rewrite(path, change):
        def app(environ, start_response, before=provider.server.app):
            if environ["PATH_INFO"] != path:
                return before(environ, start_response)
            request = Request(environ)
            body = request.get_data()
            answer = Response.from_app(before, environ | {"wsgi.input": BytesIO(body)}).json
            changed = change(answer, parse_qs(body.decode()))
            return Response(json.dumps(changed), mimetype="application/json")(
                environ, start_response
            )

        monkeypatch.setattr(provider.server, "app", app)

    return rewrite


@pytest.fixture
def reissue(rewrite):
    """Its ID tokens are changed and signed again, by default with a key that it publishes."""
    rewrite("/jwks", lambda *_: {"keys": [KEY.as_dict(private=False)]})

    def reissue(sign=lambda claims: jwt.encode({"alg": "ES256"}, claims, KEY), **changes):
        def change(answer, form):
            claims = json.loads(base64.urlsafe_b64decode(answer["id_token"].split(".")[1] + "=="))
            kept = {name: one for name, one in (claims | changes).items() if one is not None}
            return answer | {"id_token": sign(kept)}

        rewrite("/oauth2/token", change)

    return reissue


def encoded(content):
    return base64.urlsafe_b64encode(content).decode().rstrip("=")


def unsigned(claims):
    return (
        f"{encoded(json.dumps({'alg': 'none'}).encode())}.{encoded(json.dumps(claims).encode())}."
    )


def signed_by_a_stranger(claims):
    return jwt.encode({"alg": "ES256", "kid": KEY.kid}, claims, jwk.ECKey.generate_key("P-256"))


@pytest.mark.parametrize(
    ("changes", "told", "logged"),
    [
        ({"exp": 1_700_000_000}, "has expired", "ExpiredToken"),
        ({"aud": "another"}, REFUSED, "'aud"),
        ({"aud": "another", "azp": "fdss"}, REFUSED, "'aud"),
        ({"iss": "https://other.example.org"}, REFUSED, "'iss"),
        ({"nonce": "replayed"}, REFUSED, "'nonce"),
        ({"nonce": None}, REFUSED, "'nonce"),
        ({"sub": ""}, REFUSED, "sub"),
        ({"sub": "bo", "groups": None}, REFUSED, "about someone else"),
        ({"sign": signed_by_a_stranger}, REFUSED, "BadSignature"),
        ({"sign": unsigned}, REFUSED, "Algorithm"),
    ],
)
def test_a_token_with_one_thing_wrong_lets_nobody_in(
    sign_on, reissue, rewrite, caplog, changes, told, logged
):
    lax = {"id_token_signing_alg_values_supported": ["none", "ES256"]}
    rewrite("/.well-known/openid-configuration", lambda answer, _: answer | lax)
    reissue(**changes)
    response = sign_on("ann", "it")
    assert (response.status_code, told in response.text) == (403, True)
    assert logged in caplog.text.replace("\\", "").partition("Single sign-on failed")[2]
    assert User.objects.count() == 1


def test_groups_that_the_token_lacks_are_asked_for(sign_on, reissue):
    reissue(groups=None)
    assert sign_on("ann", "heads").status_code == 302
    assert User.objects.get(subject="ann").role == "manager"


def test_an_answer_works_once_in_the_browser_that_asked_and_with_its_proof(
    provider, rewrite, client
):
    forms = []
    rewrite("/oauth2/token", lambda answer, form: forms.append(form) or answer)
    provider.knows("ann", groups=["it"])
    there = client.get("/sso/").url
    back = provider.answers(there, sub="ann")
    assert "begun in another browser" in Client().get(back).text
    assert client.get(back).status_code == 302
    assert "already used" in client.get(back).text

    # This provider does not check PKCE, so RFC 7636's formula is applied here.
    asked, (form,) = parse_qs(urlsplit(there).query), forms
    challenge = encoded(hashlib.sha256(form["code_verifier"][0].encode()).digest())
    assert (asked["code_challenge_method"], asked["code_challenge"]) == (["S256"], [challenge])
    assert (
        "was cancelled" in client.get(provider.answers(client.get("/sso/").url, action="deny")).text
    )


def test_a_provider_that_is_another_or_makes_no_sense_is_not_followed(rewrite, client):
    for change in (
        lambda answer, _: answer | {"issuer": "https://other.example.org"},
        lambda *_: [],
    ):
        rewrite("/.well-known/openid-configuration", change)
        response = client.get("/sso/")
        assert (response.status_code, REFUSED in response.text) == (502, True)


def test_a_silent_provider_is_given_up_on_and_passwords_still_work(
    provider, configure, client, monkeypatch
):
    monkeypatch.setattr(exchange, "TIMEOUT_SECONDS", 0.1)
    User.objects.create_user("local", password="a long passphrase")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        configure(FDSS_OIDC_ISSUER=f"http://127.0.0.1:{silent.getsockname()[1]}")
        assert "did not answer" in client.get("/sso/").text
        form = {"username": "local", "password": "a long passphrase"}
        assert client.post("/sign-in/", form).status_code == 302


def test_a_provider_that_falls_silent_halfway_is_given_up_on(
    provider, rewrite, client, monkeypatch
):
    back = provider.answers(client.get("/sso/").url, sub="ann")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        moved = {"token_endpoint": f"http://127.0.0.1:{silent.getsockname()[1]}/"}
        rewrite("/.well-known/openid-configuration", lambda answer, _: answer | moved)
        monkeypatch.setattr(exchange, "TIMEOUT_SECONDS", 0.5)
        assert "did not answer" in client.get(back).text
