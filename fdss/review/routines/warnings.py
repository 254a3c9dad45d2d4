"""The routines that backtest the warnings of large changes."""

from dataclasses import asdict
from math import ceil
from typing import Any

from fdss.complexity.inputs import load_inputs
from fdss.forecasts.routines import cycle_with, history_ids, keys_in
from fdss.jobs.models import Chunk, Job
from fdss.jobs.routines import Failures, Outcome, routine
from fdss.jobs.services import batches, outputs
from fdss.jobs.storable import check_size, storable
from fdss.review.models import WarningBacktest
from fdss.review.promises import summed_up
from fdss.series.models import Cycle
from forecasting.large_changes import Watch
from forecasting.warning_trials import trials_of

TRYING, CONCLUDING = 2, 3  # After the forecasts, where those are made again.
TRIED_AT_ONCE, MOST_TRIED = 25, 600


def warning_chunks(cycle: Cycle, watch: Watch) -> list[Chunk]:
    ids, shared = history_ids(cycle), {"cycle_id": cycle.pk, "watch": asdict(watch)}
    parts = batches(ids[:: ceil(len(ids) / MOST_TRIED)], TRIED_AT_ONCE)
    tries = [try_warnings.chunk(stage=TRYING, ids=batch, **shared) for batch in parts]
    return [*tries, conclude.chunk(stage=CONCLUDING, **shared)]


@routine("warnings.try", "Replaying the history", keys=keys_in, splits="ids", reports=True)
def try_warnings(job: Job, *, cycle_id: int, ids: list[int], watch: dict[str, Any]) -> Outcome:
    cycle, failures, trials = cycle_with(cycle_id), Failures(), []
    for inputs in load_inputs(cycle, ids):
        with failures.catch(inputs.history.series.key):
            check_size(inputs.values)
            made = trials_of(
                inputs.values,
                cycle.dataset.frequency,
                Watch.from_json(watch),
                number=inputs.history.pk,
                season_length=cycle.dataset.season_length,
            )
            trials += storable([trial.round(4).tolist() for trial in made])
    return Outcome(output=trials, failures=failures)


@routine("warnings.conclude", "Comparing the methods")
def conclude(job: Job, *, cycle_id: int, watch: dict[str, Any]) -> Outcome:
    trials = (trial for part in outputs(job, routine=try_warnings.name) for trial in part)
    result = summed_up(trials, Watch.from_json(watch))
    return Outcome(WarningBacktest(cycle=cycle_with(cycle_id), watch=watch, result=result).save)
