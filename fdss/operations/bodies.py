"""How large a request's body may be, decided from its headers alone."""

from dataclasses import dataclass

from django.conf import settings
from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.backends.db import SessionStore
from django.http import parse_cookie

from fdss.accounts.tokens import is_valid
from fdss.tables.limits import MAX_FILE_BYTES

FOR_ANYONE = 10**6
FOR_SOMEONE_SIGNED_IN = MAX_FILE_BYTES + 10**6  # A file, and the form around it.


@dataclass(frozen=True)
class Refusal:
    status: int
    reason: str


TOO_LARGE = Refusal(
    413, f"This file is larger than {MAX_FILE_BYTES // 10**6} MB. Split it into parts."
)
NOT_SIGNED_IN = Refusal(
    401, "You are not signed in, so this was not read. Sign in or use a valid token, and try again."
)
UNKNOWN_LENGTH = Refusal(
    411, "This was sent in chunks, without its length. Send it with a Content-Length header."
)


def refusal_of(length: int, *, cookie: str, authorization: str) -> Refusal | None:
    if length > FOR_SOMEONE_SIGNED_IN:
        return TOO_LARGE
    if length > FOR_ANYONE and not is_signed_in(cookie=cookie, authorization=authorization):
        return NOT_SIGNED_IN
    return None


def is_signed_in(*, cookie: str, authorization: str) -> bool:
    """It only reads, so it never waits for a writer. The full check comes with the view."""
    scheme, _, secret = authorization.partition(" ")
    if scheme.lower() == "bearer" and is_valid(secret):
        return True
    key = parse_cookie(cookie).get(settings.SESSION_COOKIE_NAME, "")
    return key.isalnum() and SESSION_KEY in SessionStore(key)
