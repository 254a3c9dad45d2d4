"""Trying a rule set before trusting it: one series at a time here, summed up in `findings`."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from fdss.complexity.inputs import load_inputs
from fdss.complexity.models import Study
from fdss.jobs.routines import Failures
from fdss.jobs.storable import check_size
from forecasting.backtesting import Trial, rolling_origins
from forecasting.features.detection import describe
from forecasting.features.features import Features
from forecasting.features.thresholds import Thresholds
from scoring.label import Label
from scoring.reference_series import COLLECTIONS
from scoring.rules import RuleSet
from scoring.scale import Scale
from scoring.validation import errors_of

COMPETITIONS = {collection.title: collection for collection in COLLECTIONS.values()}

Scales = Sequence[Scale | None]  # The baseline's today and then, and the studied rules' likewise.


@dataclass(frozen=True)
class Case:
    """What is known of one series. Pairs are under the baseline, then under the studied rules."""

    key: str
    points: tuple[int, int]
    is_complex: tuple[bool, bool]
    # As it looked before its last periods were known, with the errors made on those.
    was_complex: tuple[bool, bool] | None = None
    features_then: dict[str, Any] | None = None
    errors: list[float | None] | None = None


@dataclass(frozen=True)
class Subject:
    """A series today and, if it is backtested, before its last periods."""

    key: str
    today: Callable[[Thresholds], Features]
    trial: Trial | None

    def then(self, thresholds: Thresholds) -> Features:
        assert self.trial
        return describe(self.trial.series, thresholds)


def subjects_of(
    study: Study, history_ids: Sequence[int], methods: Sequence[str], every: int, failures: Failures
) -> Iterator[Subject]:
    """Of the study's competition, or else of these histories, of which some are backtested."""
    if study.cycle is None:
        for contest in COMPETITIONS[study.competition].series():
            values, horizon = np.concatenate([contest.history, contest.actual]), len(contest.actual)
            (held,) = rolling_origins(
                values, contest.frequency, horizon=horizon, origins=1, methods=methods
            )
            yield Subject(contest.name, partial(describe, held.series), held)
        return
    for position, inputs in enumerate(load_inputs(study.cycle, history_ids)):
        subject, key = None, inputs.history.series.key
        with failures.catch(key):
            check_size(inputs.values)
            inputs.prepared  # noqa: B018 - so that a bad series fails here.
            is_tested = not (position % every or inputs.has_ended)
            subject = Subject(key, inputs.features, inputs.held_out(methods) if is_tested else None)
        yield from filter(None, [subject])


def scales_of(study: Study, subjects: Sequence[Subject]) -> Scales:
    def scale(rules: RuleSet, features: Iterable[Features]) -> Scale | None:
        return rules.scale_of(list(features)) if rules.needs_a_scale else None

    tested = [one for one in subjects if one.trial]
    return [
        scale(rules, features)
        for rules in (study.baseline.rule_set, study.version.rule_set)
        for features in (
            (one.today(rules.thresholds) for one in subjects),
            (one.then(rules.thresholds) for one in tested),
        )
    ]


def case_of(study: Study, subject: Subject, scales: Scales) -> Case:
    old, new = study.baseline.rule_set, study.version.rule_set
    old_today, old_then, new_today, new_then = scales
    before = old.score(subject.today(old.thresholds), old_today)
    after = new.score(subject.today(new.thresholds), new_today)
    points = before.points, after.points
    labels = before.label is Label.COMPLEX, after.label is Label.COMPLEX
    if subject.trial is None:
        return Case(subject.key, points, labels)
    features = subject.then(new.thresholds)
    before, after = old.score(subject.then(old.thresholds), old_then), new.score(features, new_then)
    return Case(
        subject.key,
        points,
        labels,
        (before.label is Label.COMPLEX, after.label is Label.COMPLEX),
        features.to_json(),
        [None if np.isnan(error) else error for error in errors_of(subject.trial).ravel().tolist()],
    )
