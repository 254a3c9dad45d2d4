"""The routines that set a cycle's actuals beside what earlier cycles published."""

from functools import partial

import numpy as np
import pandas as pd

from fdss.forecasts.routines import SUMMING_UP, cycle_with, history_ids, keys_in
from fdss.guidance.models import ValueAdded
from fdss.guidance.track_record import added, sums_of
from fdss.jobs.models import Chunk, Job
from fdss.jobs.routines import Failures, Outcome, routine
from fdss.jobs.services import add_chunks, batches, outputs
from fdss.jobs.storable import check_size, storable
from fdss.review.changeovers import Changeovers
from fdss.review.hindsight import NUMBERS, Lookback, Points, points_of, record_of
from fdss.review.levels import levels_in
from fdss.review.models import Alert, LevelSums, SeriesRecord
from fdss.review.total_value_added import LevelRecord
from fdss.series.cycles import histories_with, lock_cycle
from fdss.series.models import Cycle, History
from fdss.workbench.adjusting.carrying import check_carried
from fdss.workbench.adjusting.past import Published, published_before
from fdss.workbench.models import Judgment
from fdss.workbench.surroundings import Surroundings
from fdss.workbench.two_stage.judgments import resolved_by

LOOKING_BACK, ADDING_UP = SUMMING_UP + 1, SUMMING_UP + 2
LOOKED_AT_ONCE = 500


def look_back_chunks(cycle: Cycle) -> list[Chunk]:
    """They replace whatever an earlier look back found."""
    if cycle.number == 1:
        return []
    parts = [
        look_back.chunk(stage=LOOKING_BACK, cycle_id=cycle.pk, ids=batch)
        for batch in batches(history_ids(cycle), LOOKED_AT_ONCE)
    ]
    return [*parts, add_up.chunk(stage=ADDING_UP, cycle_id=cycle.pk)]


@routine("cycle.look-back-again", "Comparing earlier forecasts with the actuals")
def look_back_again(job: Job, *, cycle_id: int) -> Outcome:
    return Outcome(partial(add_chunks, job, look_back_chunks(cycle_with(cycle_id))))


@routine(
    "cycle.look-back",
    "Comparing earlier forecasts with the actuals",
    keys=keys_in,
    splits="ids",
    reports=True,
)
def look_back(job: Job, *, cycle_id: int, ids: list[int]) -> Outcome:
    cycle, failures = cycle_with(cycle_id), Failures()
    histories = histories_with(cycle, ids, "forecast")
    past = published_before(cycle, [history.series_id for history in histories])
    immaterial, changeovers = Surroundings(cycle).immaterial, Changeovers(cycle)
    points: list[Points] = []
    records: list[SeriesRecord] = []
    alerts: list[Alert] = []
    for history in histories:
        with failures.catch(history.series.key):
            if own := points_of(history, past[history.series_id]):
                check_size(np.array([own[name] for name in NUMBERS]))
                points.append(own)
                records.append(record_of(history, own))
            alerts += _alerts(history, past[history.series_id], immaterial, changeovers)
    judgments = resolved_by(histories)

    def save() -> None:
        lock_cycle(cycle)
        Alert.objects.filter(history__in=ids).delete()
        Alert.objects.bulk_create(alerts)
        SeriesRecord.objects.filter(pk__in=ids).delete()
        SeriesRecord.objects.bulk_create(records)
        Judgment.objects.bulk_update(judgments, ["actual"])
        check_carried(cycle, ids)

    return Outcome(save, sums_of(_table_of(points)) if points else {}, failures)


def _table_of(points: list[Points]) -> pd.DataFrame:
    return pd.DataFrame({name: np.concatenate([one[name] for one in points]) for name in points[0]})


def _alerts(
    history: History, past: list[Published], immaterial: float, changeovers: Changeovers
) -> list[Alert]:
    if not (past and hasattr(history, "forecast")) or changeovers.is_replaced(history):
        return []
    dataset, sales = history.cycle.dataset, changeovers.sales_of(history)
    found = Lookback(
        history.forecast, sales, past, dataset.timeline.name, dataset.frequency.unit, immaterial
    ).findings()
    about = {"cycle": history.cycle, "history": history}
    return [
        Alert(**about, kind=kind, severity=abs(one.size), finding=storable(vars(one)))
        for kind, one in found.items()
    ]


@routine("cycle.add-up", "Comparing earlier forecasts with the actuals")
def add_up(job: Job, *, cycle_id: int) -> Outcome:
    found = {"sums": added(outputs(job, routine=look_back.name)), "by_period": True}
    cycle = cycle_with(cycle_id)
    levels = [LevelRecord(cycle, level).worked_out() for level in levels_in(cycle)]

    def save() -> None:
        lock_cycle(cycle)
        ValueAdded.objects.update_or_create(cycle=cycle, defaults=found)
        LevelSums.objects.filter(
            cycle__in=cycle.dataset.cycles.filter(number__lte=cycle.number)
        ).delete()
        LevelSums.objects.bulk_create(levels)

    return Outcome(save)
