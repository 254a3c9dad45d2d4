"""Which policy holds, and changing it."""

from django.db import transaction

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.guidance.models import PolicyVersion
from fdss.guidance.policy import DEFAULT_POLICY, Policy
from fdss.series.models import Cycle


def version_for(cycle: Cycle) -> PolicyVersion | None:
    """Versions are never edited, so a published cycle finds its own by the time."""
    versions = PolicyVersion.objects.all()
    return (versions if cycle.is_open else versions.filter(at__lte=cycle.published_at)).first()


def policy_of(version: PolicyVersion | None) -> Policy:
    return version.policy if version else DEFAULT_POLICY


@transaction.atomic
def save_policy(policy: Policy, *, note: str, by: User) -> PolicyVersion:
    version = PolicyVersion.objects.create(definition=policy.to_json(), note=note, by=by)
    audit.record(by=by, action="policy changed", summary=f"{version}: {note}")
    return version
