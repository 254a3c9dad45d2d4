"""The exchange with the provider: the authorization code flow with PKCE, by Authlib.

Authlib checks the state, and the ID token's signature, expiry and nonce. It checks the audience,
holds the provider to the issuer that we named, and limits the algorithms only when told to.
"""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from authlib.common.errors import AuthlibBaseError
from authlib.integrations.base_client import MismatchingStateError
from authlib.integrations.django_client import OAuth
from django.http import HttpRequest, HttpResponse
from joserfc.errors import ExpiredTokenError, JoseError
from requests import RequestException

from fdss.accounts.sso.people import Identity
from fdss.accounts.sso.settings import SingleSignOn, is_protected
from fdss.errors import InputError

TIMEOUT_SECONDS = 5
CLOCK_SKEW_SECONDS = 60
SIGNED_BY_A_PRIVATE_KEY = [
    f"{kind}{bits}" for kind in ("RS", "PS", "ES") for bits in (256, 384, 512)
]
ENDPOINTS = ("authorization_endpoint", "token_endpoint", "jwks_uri")
SEE_THE_LOG = "The server’s log tells an admin more."

logger = logging.getLogger(__name__)


def redirect_to_provider(request: HttpRequest, sso: SingleSignOn, *, back: str) -> HttpResponse:
    with _in_words():
        response: HttpResponse = _client(sso).authorize_redirect(request, back)
    return response


def identity_in(request: HttpRequest, sso: SingleSignOn) -> Identity:
    """Who the provider says has come back from it."""
    with _in_words():
        client = _client(sso)
        expected = {
            "iss": {"essential": True, "value": client.server_metadata["issuer"]},
            "aud": {"essential": True, "value": sso.client_id},
            "sub": {"essential": True},
        }
        token = client.authorize_access_token(
            request, claims_options=expected, leeway=CLOCK_SKEW_SECONDS
        )
        if "id_token" not in token:
            raise ValueError("The provider sent no ID token")
        claims = dict(token["userinfo"])
        if not (claims["sub"].isprintable() and 0 < len(claims["sub"]) <= 255):
            raise ValueError("The subject is not 1 to 255 printable characters")
        lacks_groups = _groups_in(claims, sso.groups_claim) is None
        if lacks_groups and "userinfo_endpoint" in client.server_metadata:
            more = client.userinfo(token=token)
            if more.get("sub") != claims["sub"]:
                raise ValueError("The user info is about someone else")
            claims = dict(more) | claims
    return Identity(
        issuer=sso.issuer,
        subject=claims["sub"],
        username=_text(claims, "preferred_username") or _text(claims, "email"),
        name=_text(claims, "name"),
        email="" if claims.get("email_verified") in (False, "false") else _text(claims, "email"),
        groups=_groups_in(claims, sso.groups_claim) or frozenset(),
    )


def _client(sso: SingleSignOn) -> Any:
    """Discovered anew each time, so a changed key or address needs no restart."""
    client = OAuth().register(
        "sso",
        client_id=sso.client_id,
        client_secret=sso.client_secret or None,
        server_metadata_url=f"{sso.issuer}/.well-known/openid-configuration",
        client_kwargs={
            "scope": sso.scopes,
            "code_challenge_method": "S256",
            "default_timeout": TIMEOUT_SECONDS,
        },
    )
    metadata = client.load_server_metadata()
    if metadata["issuer"].rstrip("/") != sso.issuer:
        raise ValueError(f"The provider calls itself {metadata['issuer']}, not {sso.issuer}")
    for name in (*ENDPOINTS, *{"userinfo_endpoint"} & set(metadata)):
        if not is_protected(metadata[name]):
            raise ValueError(f"The provider's {name} does not use HTTPS")
    metadata["id_token_signing_alg_values_supported"] = SIGNED_BY_A_PRIVATE_KEY
    methods = metadata.get("token_endpoint_auth_methods_supported", ["client_secret_basic"])
    if sso.client_secret and "client_secret_basic" not in methods:
        client.client_kwargs["token_endpoint_auth_method"] = "client_secret_post"
    return client


@contextmanager
def _in_words() -> Iterator[None]:
    """The provider's own words go to the log alone, since anyone can put them in a link."""
    try:
        yield
    except (
        AuthlibBaseError,
        JoseError,
        RequestException,
        # What an answer of the wrong shape raises:
        AttributeError,
        KeyError,
        TypeError,
        ValueError,
    ) as error:
        logger.warning("Single sign-on failed: %r", error)
        raise InputError(_explained(error)) from error


def _explained(error: Exception) -> str:
    if isinstance(error, MismatchingStateError):
        return "This sign-in was already used, or was begun in another browser. Start again."
    if isinstance(error, ExpiredTokenError):
        return "The provider’s answer has expired. If it happens again, check the server’s clock."
    if isinstance(error, RequestException):
        return f"The sign-in provider did not answer as it should. Try again later. {SEE_THE_LOG}"
    if getattr(error, "error", "") == "access_denied":
        return "The sign-in was cancelled, or the provider does not let you use FDSS."
    return f"The provider’s answer could not be accepted. {SEE_THE_LOG}"


def _text(claims: Mapping[str, Any], name: str) -> str:
    value = claims.get(name)
    return value.replace("\0", "").strip() if isinstance(value, str) else ""


def _groups_in(claims: Mapping[str, Any], name: str) -> frozenset[str] | None:
    """A name with dots is a claim of its own, or else a path such as `realm_access.roles`."""
    found: Any = claims
    for part in [name] if name in claims else name.split("."):
        found = found.get(part) if isinstance(found, Mapping) else None
    if isinstance(found, str):
        return frozenset([found])
    return frozenset(map(str, found)) if isinstance(found, list) else None
