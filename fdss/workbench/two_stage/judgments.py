"""Making two-stage judgments, and practising them."""

import random
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from django.db import transaction
from django.db.models import F

from fdss.accounts.models import User
from fdss.errors import InputError
from fdss.series.cycles import lock_open_cycle
from fdss.series.models import History
from fdss.series.samples import SAMPLES
from fdss.workbench.models import Judgment, Practice
from fdss.workbench.task import Task
from forecasting.engine import point_forecast
from forecasting.frequency import Frequency
from forecasting.judgment import Calibration, discounted_estimate
from forecasting.preparation.prepared import Prepared, prepare
from forecasting.preparation.season_free import SeasonFree

ROUNDS = 24
PRACTICE_SAMPLE = SAMPLES["m3-micro-monthly"]
ESTIMATES = {
    "raw": "Your raw estimate",
    "discounted": "Discounted by your confidence",
    "recalibrated": "Discounted by your own record",
    "naive": "Naive forecast",
    "system": "System forecast",
}


@dataclass(frozen=True)
class Call:
    is_up: bool
    confidence: int
    size: float


def calibration_of(user: User) -> Calibration:
    resolved = user.judgments.exclude(actual=None)
    return Calibration.of([(one.confidence, one.was_right) for one in resolved])


@transaction.atomic
def judge_series(task: Task, call: Call, *, by: User) -> Judgment:
    lock_open_cycle(task.cycle)
    if task.is_stale:
        raise InputError("This series ended before the others, so its next period is already past.")
    judgment = _estimated(task.inputs.prepared, call, by)
    judgment.history, judgment.period = task.history, task.forecast.start
    judgment.system = task.forecast.point[0]  # As the page shows it, after any pull.
    judgment.save()
    return judgment


def resolved_by(histories: Sequence[History]) -> list[Judgment]:
    """Those on these series whose actual has come, not yet saved. Only a person's last counts."""
    by_series = {history.series_id: history for history in histories}
    made = Judgment.objects.filter(history__series__in=by_series).annotate(of=F("history__series"))
    latest = {(one.by_id, one.history_id): one for one in made}
    resolved: list[Judgment] = []
    for judgment in latest.values():
        (actual,) = by_series[judgment.of].over(judgment.period, 1)
        if np.isfinite(actual) and actual != judgment.actual:
            judgment.actual = actual
            resolved.append(judgment)
    return resolved


def start_practice(user: User) -> Practice:
    series = random.choice(PRACTICE_SAMPLE.histories(revealed=ROUNDS))
    return Practice.objects.create(by=user, key=series.key, values=series.values)


def known_in(practice: Practice, rounds_played: int) -> Prepared:
    return prepare(
        practice.values[: len(practice.values) - ROUNDS + rounds_played], Frequency.MONTHLY
    )


@transaction.atomic
def play_round(practice: Practice, call: Call, *, number: int) -> Judgment:
    """`number` is the round that the person was shown, so that no round is answered twice."""
    Practice.objects.select_for_update().get(pk=practice.pk)
    played = practice.judgments.count()
    if number != played + 1 or played == ROUNDS:
        raise InputError("That round has been played already.")
    judgment = _estimated(known_in(practice, played), call, practice.by)
    judgment.practice, judgment.period = practice, number
    judgment.actual = practice.values[played - ROUNDS]
    judgment.save()
    return judgment


def mapes_of(judgments: list[Judgment]) -> dict[str, float]:
    """As shares, by the estimate's title. Practice series are never zero."""
    actual = np.array([one.actual for one in judgments], dtype=float)
    return {
        title: float(np.abs([getattr(one, name) for one in judgments] / actual - 1).mean())
        for name, title in ESTIMATES.items()
    }


def _estimated(series: Prepared, call: Call, by: User) -> Judgment:
    plain, chance = SeasonFree(series), calibration_of(by).chance(call.confidence)
    last, change = plain.values[-1], call.size if call.is_up else -call.size

    def estimate(confidence: float) -> float:
        level = discounted_estimate(last=last, change=change, confidence=confidence)
        value = float(plain.with_season(np.array([level]))[0])
        return max(value, 0.0) if series.never_negative else value

    return Judgment(
        by=by,
        **vars(call),
        own_chance=chance,
        naive=estimate(0.5),
        system=point_forecast(series, 1)[0],
        raw=estimate(1),
        discounted=estimate(call.confidence / 100),
        recalibrated=estimate(chance),
    )
