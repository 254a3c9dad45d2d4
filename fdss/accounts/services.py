"""Adding people and changing what they may do."""

from django.db import connection, transaction
from django.utils.crypto import salted_hmac

from fdss.accounts import audit
from fdss.accounts.models import Role, User
from fdss.errors import InputError


def setup_code() -> str:
    """Proof that whoever claims a fresh installation can read its server's log."""
    return salted_hmac("fdss.setup", "code", algorithm="sha256").hexdigest()[:16]


@transaction.atomic
def create_first_admin(person: User) -> None:
    lock_people()
    if User.objects.exists():
        raise InputError("This installation already has an admin. Sign in instead.")
    person.role = Role.ADMIN
    person.save()
    audit.record(by=person, action="person added", summary=f"Set up FDSS as {person.username}")


@transaction.atomic
def save_person(person: User, *, by: User) -> None:
    lock_people()
    action = "person changed" if person.pk else "person added"
    stays_admin = person.is_admin and person.is_active
    if not stays_admin and is_the_last_admin(person):
        raise InputError("FDSS needs one active admin. Make someone else an admin first.")
    person.save()
    standing = person.role if person.is_active else "switched off"
    audit.record(by=by, action=action, summary=f"{person.username}: {standing}")


def is_the_last_admin(person: User) -> bool:
    return list(User.objects.filter(role=Role.ADMIN, is_active=True)) == [person]


def lock_people() -> None:
    """One change at a time, even where there is no row yet to queue on. SQLite has one writer.

    This mode does not wait for a job that stores rows which refer to a person.
    """
    if connection.vendor == "postgresql":
        connection.cursor().execute("LOCK TABLE accounts_user IN SHARE ROW EXCLUSIVE MODE")
