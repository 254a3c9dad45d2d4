"""The audit trail. Record an event in the transaction that makes the change."""

from fdss.accounts.models import AuditEvent, User


def record(*, by: User | None, action: str, summary: str) -> None:
    AuditEvent.objects.create(by=by, action=action, summary=summary)
