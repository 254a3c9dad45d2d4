"""Making, checking and revoking the API's tokens."""

import hashlib
import secrets

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from fdss.accounts import audit
from fdss.accounts.models import Token, User


@transaction.atomic
def issue_token(user: User, name: str) -> str:
    """The secret, which cannot be seen again."""
    secret = f"fdss_{secrets.token_urlsafe(32)}"
    user.tokens.create(name=name, digest=_digest(secret))
    audit.record(by=user, action="token made", summary=name)
    return secret


def is_valid(secret: str) -> bool:
    return _valid(secret).exists()


def holder_of(secret: str) -> User | None:
    valid = _valid(secret)
    token = valid.select_related("user").first()
    if token and token.used_on != (today := timezone.localdate()):
        valid.update(used_on=today)
    return token.user if token else None


@transaction.atomic
def revoke_token(token: Token, *, by: User) -> None:
    if Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        audit.record(by=by, action="token revoked", summary=f"{token.user.username}: {token}")


def _valid(secret: str) -> QuerySet[Token]:
    return Token.objects.filter(digest=_digest(secret), revoked_at=None, user__is_active=True)


def _digest(secret: str) -> str:
    """A fast hash is enough: unlike a password, 256 random bits cannot be guessed."""
    return hashlib.sha256(secret.encode()).hexdigest()
