"""Scoring and forecasting series of a cycle, and storing what comes of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from django.db.models import F, Model

from fdss.complexity.inputs import Inputs
from fdss.complexity.labelling import Scorer, scorer_for
from fdss.complexity.models import Score
from fdss.forecasts.models import SystemForecast
from fdss.forecasts.pulling import pull_as_before
from fdss.forecasts.watching import warnings_of, watch_in
from fdss.jobs.routines import Failures
from fdss.jobs.storable import LARGEST, check_size, storable
from fdss.series.cycles import lock_open_cycle
from fdss.series.models import Cycle, History
from fdss.totals.ledger import enter_system
from forecasting.arrays import Floats, window
from forecasting.context import MAX_HORIZON
from forecasting.engine import forecast_prepared
from forecasting.large_changes import Watch
from forecasting.preparation.prepared import Prepared
from forecasting.result import Forecast
from forecasting.whole_units import in_whole_units
from scoring.label import Label


@dataclass(frozen=True)
class Results:
    cycle: Cycle
    forecasts: list[SystemForecast] = field(default_factory=list)
    failures: Failures = field(default_factory=Failures)

    def save(self) -> None:
        """In a transaction. A series whose inputs have changed since is left to the later run."""
        lock_open_cycle(self.cycle)
        histories = History.objects.filter(pk__in=[one.pk for one in self.forecasts])
        revisions = dict(histories.values_list("pk", "revision"))
        current = [one for one in self.forecasts if revisions.get(one.pk) == one.revision]
        before = list(Score.objects.filter(pk__in=[one.pk for one in current]).values_list("label"))
        turned = sum(one.label == Label.COMPLEX for one in current) - before.count((Label.COMPLEX,))
        Cycle.objects.filter(pk=self.cycle.pk).update(
            forecast_count=F("forecast_count") + len(current) - len(before),
            complex_count=F("complex_count") + turned,
        )
        _replace(Score, [forecast.score for forecast in current])
        if self.cycle.dataset.reconciles:
            pull_as_before(current)
        _replace(SystemForecast, current)
        periods = self.cycle.origin + 1, self.cycle.horizon
        points = {one.pk: np.nan_to_num(window(one.start, one.point, *periods)) for one in current}
        enter_system(self.cycle, points)


def recount(cycle: Cycle) -> None:
    """After histories have been taken out of a cycle."""
    Cycle.objects.filter(pk=cycle.pk).update(
        forecast_count=cycle.forecasts.count(),
        complex_count=cycle.forecasts.filter(label=Label.COMPLEX).count(),
    )


def compute_results(cycle: Cycle, many: Sequence[Inputs]) -> Results:
    scorer, watch, results = scorer_for(cycle, many), watch_in(cycle), Results(cycle)
    for inputs in many:
        with results.failures.catch(inputs.history.series.key):
            results.forecasts.append(_system_forecast(inputs, scorer, watch))
    return results


def periods_skipped(inputs: Inputs) -> int:
    """A stale series is forecast across its silence, so that it reaches the cycle's periods.

    One that was revived after too long a silence for that is forecast from its own end.
    """
    is_in_reach = inputs.silence + inputs.history.cycle.horizon <= MAX_HORIZON
    return inputs.silence if is_in_reach or inputs.has_ended else 0


def forecast_in_cycle(inputs: Inputs, method: str = "auto") -> Forecast:
    if inputs.has_ended:
        return _nothing_more(inputs)
    skipped = periods_skipped(inputs)
    whole = forecast_prepared(inputs.prepared, skipped + inputs.history.cycle.horizon, method)
    if not (product := inputs.product):
        return whole.after(skipped)
    cycle = inputs.history.cycle
    made = product.lifecycle.shaped(whole.after(skipped), cycle.origin)
    return replace(made, explanation=f"{product.in_words(cycle)} {made.explanation}".strip())


def _nothing_more(inputs: Inputs) -> Forecast:
    cycle = inputs.history.cycle
    last, zeros = cycle.dataset.timeline.name(inputs.history.end), np.zeros(cycle.horizon)
    why = f"It has had no value since {last} and is taken to have ended, so the forecast is zero."
    return Forecast(zeros, zeros, zeros, zeros, zeros, method="ended", explanation=why)


def _system_forecast(inputs: Inputs, scorer: Scorer, watch: Watch) -> SystemForecast:
    check_size(inputs.values)
    history, made = inputs.history, forecast_in_cycle(inputs)
    history.score = score = scorer.score(inputs)
    start, warnings = history.end + 1 + periods_skipped(inputs), warnings_of(inputs, made, watch)
    change = (
        None if inputs.has_ended else _change(made.point, inputs.prepared, periods_skipped(inputs))
    )
    usual_error = float((made.hi_80 - made.lo_80).mean() / 2)
    storable([usual_error, warnings["outlook"], score.detected])
    usual_error *= usual_error > 1e-9 * np.abs(made.point).max()  # A constant's is rounding noise.
    weight = (2 if score.label == Label.COMPLEX else 1) * (1 + min(abs(change or 0), 1))
    weight /= 1 + inputs.silence  # A long silence is seldom worth attention.
    baseline = np.empty(0) if made.baseline is None or not made.effects else made.baseline
    effects = [(name, kind, amounts.tolist()) for name, kind, amounts in made.effects]
    own = made.numbers if history.cycle.dataset.reconciles else np.empty(0)
    if history.cycle.dataset.whole_units:
        made = in_whole_units(made, number=history.series_id, start=start)
    return SystemForecast(
        history=history,
        cycle=history.cycle,
        revision=history.revision,
        start=start,
        point=made.point,
        lo_80=made.lo_80,
        hi_80=made.hi_80,
        lo_95=made.lo_95,
        hi_95=made.hi_95,
        baseline=baseline,
        effects=effects,
        own=own,
        method=made.method,
        explanation=made.explanation,
        label=score.label,
        points=score.points,
        total=float(made.point.sum()),
        change=change,
        priority=usual_error * weight,
        **warnings,
    )


def _change(point: Floats, series: Prepared, skipped: int) -> float | None:
    """Against the same periods of the last season or, without one, against the last value."""
    length = series.season_length if len(series) >= series.season_length else 1
    like = np.resize(series.filled[-length:], skipped + len(point))[skipped:] * series.unit
    size, base = float((point - like).sum()), float(np.abs(like).sum())
    return size / base if abs(size) < LARGEST * base else None


def _replace(model: type[Model], rows: Sequence[Model]) -> None:
    fields = [one.name for one in model._meta.concrete_fields if not one.primary_key]
    model._default_manager.bulk_create(
        rows, update_conflicts=True, unique_fields=["history"], update_fields=fields
    )
