"""Assigning, discussing and closing an exception. This goes on after its cycle is published."""

from django.db import transaction

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.errors import InputError
from fdss.review.kinds import KINDS
from fdss.review.models import Case

Status = Case.Status


def may_set(case: Case, status: str, user: User) -> bool:
    """A manager may do anything, and the assignee may resolve."""
    return user.can_manage or (status == Status.RESOLVED and case.assignee_id == user.pk)


@transaction.atomic
def comment_on(case: Case, comment: str, *, by: User) -> None:
    if not comment:
        raise InputError("Write a comment first.")
    _stored(case).remarks.create(by=by, comment=comment)


@transaction.atomic
def assign(case: Case, assignee: User | None, comment: str, *, by: User) -> None:
    if not by.can_manage:
        raise InputError("Only a manager or an admin can assign an exception.")
    case = _stored(case)
    case.assignee = assignee
    _note(case, f"assigned it to {assignee or 'nobody'}", comment, by)


@transaction.atomic
def set_status(case: Case, status: str, comment: str, *, by: User) -> None:
    case = _stored(case)
    if not may_set(case, status, by):
        raise InputError("Only a manager can do that. Whoever it is assigned to can resolve it.")
    case.status = status
    _note(case, f"{'reopened' if status == Status.OPEN else status} it", comment, by)


def _stored(case: Case) -> Case:
    cases = Case.objects.select_for_update()
    return cases.get_or_create(cycle=case.cycle, history=case.history, kind=case.kind)[0]


def _note(case: Case, deed: str, comment: str, by: User) -> None:
    case.save()
    case.remarks.create(by=by, deed=deed, comment=comment)
    summary = f"{case.history} ({KINDS[case.kind].title.lower()}): {deed}"
    audit.record(by=by, action="exception handled", summary=summary)
