"""Making, checking and revoking the API's tokens."""

import hashlib
import secrets

from django.conf import settings
from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.db import transaction
from django.db.models import Q, QuerySet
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
    """The provider does not tell us who has left, so its word for someone lasts only so long."""
    is_trusted = Q(user__subject="") | ~Q(user__password__startswith=UNUSABLE_PASSWORD_PREFIX)
    if sso := settings.SSO:
        is_trusted |= Q(
            user__issuer=sso.issuer, user__vouched_at__gt=timezone.now() - sso.token_age
        )
    live = Token.objects.filter(revoked_at=None, user__is_active=True)
    return live.filter(is_trusted, digest=_digest(secret))


def _digest(secret: str) -> str:
    """A fast hash is enough: unlike a password, 256 random bits cannot be guessed."""
    return hashlib.sha256(secret.encode()).hexdigest()
