"""Trying a rule set before trusting it: one series at a time here, summed up in `findings`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fdss.complexity.inputs import load_inputs
from fdss.complexity.models import Study
from fdss.jobs.steps import Failures
from forecasting.backtesting import Trial, rolling_origins
from forecasting.features.detection import describe
from forecasting.preparation.prepared import Prepared
from scoring.label import Label
from scoring.reference_series import COLLECTIONS
from scoring.validation import NEEDED_METHODS, errors_of

COMPETITIONS = {collection.title: collection for collection in COLLECTIONS.values()}
FEWEST_BEFORE_ORIGIN = 8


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


def cases_in_competition(study: Study) -> Iterator[Case]:
    for contest in COMPETITIONS[study.competition].series():
        values, horizon = np.concatenate([contest.history, contest.actual]), len(contest.actual)
        (trial,) = rolling_origins(
            values, contest.frequency, horizon=horizon, origins=1, methods=NEEDED_METHODS
        )
        yield _case(study, contest.name, trial.series, trial)


def cases_in_dataset(
    study: Study, history_ids: Sequence[int], *, backtest_every: int, failures: Failures
) -> Iterator[Case]:
    assert study.cycle
    for position, inputs in enumerate(load_inputs(study.cycle, history_ids)):
        key = inputs.history.series.key
        with failures.catch(key):
            horizon = min(study.cycle.horizon, len(inputs.values) // 4)
            trial = None
            if (
                len(inputs.values) - horizon >= FEWEST_BEFORE_ORIGIN
                and not position % backtest_every
            ):
                trial = next(
                    inputs.trials(horizon=horizon, origins=1, methods=NEEDED_METHODS), None
                )
            yield _case(study, key, inputs.prepared, trial)


def _case(study: Study, key: str, today: Prepared, trial: Trial | None) -> Case:
    old, new = study.baseline.rule_set, study.version.rule_set
    before, after = (rules.score(describe(today, rules.thresholds)) for rules in (old, new))
    points = before.points, after.points
    labels = before.label is Label.COMPLEX, after.label is Label.COMPLEX
    if trial is None:
        return Case(key, points, labels)
    features = describe(trial.series, new.thresholds)
    before, after = old.score(describe(trial.series, old.thresholds)), new.score(features)
    return Case(
        key,
        points,
        labels,
        (before.label is Label.COMPLEX, after.label is Label.COMPLEX),
        features.to_json(),
        [None if np.isnan(error) else error for error in errors_of(trial).ravel().tolist()],
    )
