"""From whom the provider vouches for to a person here. Only issuer and subject identify them."""

import re
from dataclasses import dataclass
from itertools import count

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction
from django.utils import timezone

from fdss.accounts import audit
from fdss.accounts.models import Role, User
from fdss.accounts.services import is_the_last_admin, lock_people
from fdss.accounts.sso.settings import SingleSignOn
from fdss.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Identity:
    issuer: str
    subject: str
    username: str
    name: str
    email: str
    groups: frozenset[str]


def admit(identity: Identity, sso: SingleSignOn, *, linking: User | None = None) -> User:
    """`linking` is someone who has proved their password, and whose account this becomes."""
    role = sso.role_of(identity.groups)
    with transaction.atomic():
        lock_people()
        known = User.objects.filter(issuer=identity.issuer, subject=identity.subject).first()
        if not (refusal := _refusal(known, role, linking)):
            return _brought_up_to_date(known or linking or _new(identity), identity, role)
        if known and not role:
            known.vouched_at = None  # This stops their tokens, and the next line their sessions.
            known.set_unusable_password()
            known.save()
        who = known.username if known else identity.username or identity.subject
        audit.record(by=known, action="sign-in refused", summary=f"{who}: {refusal}")
    raise InputError(refusal)


def _refusal(known: User | None, role: str, linking: User | None) -> str:
    if known and not known.is_active:
        return "This account has been switched off in FDSS. An admin can switch it on again."
    if not role:
        return "This account is in no group that may use FDSS. Ask your IT department to add it."
    if known and linking and known != linking:
        return f"This sign-on already belongs to the account {known.username}."
    if role != Role.ADMIN and not User.objects.exists():
        return "FDSS is not set up yet. The first to sign in has to be an admin."
    return ""


def _brought_up_to_date(person: User, identity: Identity, role: str) -> User:
    action, outcome = "person changed", ""
    if not person.pk:
        action, outcome = "person added", role
    elif role != Role.ADMIN and is_the_last_admin(person):
        role, outcome = Role.ADMIN, f"stays the last admin, though the groups say {role}"
    elif role != person.role:
        outcome = f"{role}, and no longer {person.role}"
    is_linked_now = person.pk and not person.uses_sso
    person.issuer, person.subject = identity.issuer, identity.subject
    person.role, person.vouched_at = role, timezone.now()
    person.name = identity.name[:150] or person.name
    person.email = identity.email if _is_address(identity.email) else person.email
    if person.has_usable_password():
        person.set_unusable_password()
    person.save()
    if is_linked_now:
        audit.record(
            by=person, action="account linked", summary=f"{person.username}: {person.issuer}"
        )
    if outcome:
        summary = f"{person.username}: {outcome} (single sign-on)"
        audit.record(by=person, action=action, summary=summary)
    return person


def _new(identity: Identity) -> User:
    """A username that is taken gets a number: having the same name proves nothing."""
    wanted = re.sub(r"[^\w.@+-]", "", User.normalize_username(identity.username))[:140] or "person"
    names = (f"{wanted}-{number}" if number > 1 else wanted for number in count(1))
    free = next(name for name in names if not User.objects.filter(username__iexact=name).exists())
    return User(username=free)


def _is_address(text: str) -> bool:
    try:
        validate_email(text)
    except ValidationError:
        return False
    return len(text) <= 254
