"""Which rule set holds where, and saving new ones."""

import json

from django.db import transaction

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.complexity.models import Activation, RuleSetVersion
from fdss.series.models import Cycle, Dataset
from scoring.adaptive import ADAPTIVE_RULES, DEFAULT_FROM
from scoring.exchange import to_json
from scoring.paper import PAPER_RULES
from scoring.rules import RuleSet

PAPER, ADAPTIVE = "The paper's rules", "Adaptive rules"
_DEFINITIONS = {
    name: json.loads(json.dumps(to_json(rules)))
    for name, rules in ((PAPER, PAPER_RULES), (ADAPTIVE, ADAPTIVE_RULES))
}


def built_in(name: str = PAPER) -> RuleSetVersion:
    """Stored like any other, so that a cycle keeps its rules if a release retunes them."""
    stored = RuleSetVersion.objects.filter(by=None, name=name).first()
    if stored and stored.definition == _DEFINITIONS[name]:
        return stored
    return RuleSetVersion.objects.create(name=name, definition=_DEFINITIONS[name])


def version_for(dataset: Dataset | None) -> RuleSetVersion:
    """What an admin has put in force, for the dataset or else for all, comes before its default."""
    default = ADAPTIVE if dataset and dataset.adapts else PAPER
    return own_version(dataset) or own_version(None) or built_in(default)


def adaptive_offer(cycle: Cycle) -> RuleSetVersion | None:
    """For a dataset that has the paper's rules by default, and enough series for the adaptive."""
    dataset = cycle.dataset
    if dataset.adapts or not cycle.is_open or cycle.size < DEFAULT_FROM:
        return None
    return None if own_version(dataset) or own_version(None) else built_in(ADAPTIVE)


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
