"""Which rule set holds where, and saving new ones."""

import json

from django.db import transaction

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.complexity.models import Activation, RuleSetVersion
from fdss.series.models import Dataset
from scoring.exchange import to_json
from scoring.paper import PAPER_RULES
from scoring.rules import RuleSet

PAPER_NAME = "The paper's rules"
_PAPER = json.loads(json.dumps(to_json(PAPER_RULES)))


def built_in() -> RuleSetVersion:
    """Stored like any other, so that a cycle keeps its rules if a release retunes them."""
    stored = RuleSetVersion.objects.filter(by=None).first()
    if stored and stored.definition == _PAPER:
        return stored
    return RuleSetVersion.objects.create(name=PAPER_NAME, definition=_PAPER)


def version_for(dataset: Dataset | None) -> RuleSetVersion:
    return own_version(dataset) or own_version(None) or built_in()


def own_version(dataset: Dataset | None) -> RuleSetVersion | None:
    latest = Activation.objects.filter(dataset=dataset).select_related("version").first()
    return latest.version if latest else None


@transaction.atomic
def save_version(
    rule_set: RuleSet, *, name: str, note: str, based_on: RuleSetVersion | None, by: User
) -> RuleSetVersion:
    version = RuleSetVersion.objects.create(
        name=name, note=note, definition=to_json(rule_set), based_on=based_on, by=by
    )
    audit.record(by=by, action="rule set saved", summary=str(version))
    return version


@transaction.atomic
def record_activation(
    version: RuleSetVersion | None, dataset: Dataset | None, *, by: User
) -> list[Dataset]:
    """Returns the datasets that it applies to."""
    activation = Activation.objects.create(dataset=dataset, version=version, by=by)
    audit.record(by=by, action="rule set activated", summary=str(activation))
    return [dataset] if dataset else [one for one in Dataset.objects.all() if not own_version(one)]
