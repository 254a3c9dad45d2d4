"""Labels that depend on the whole dataset, and the check that they mean something there."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from fdss.complexity.inputs import Inputs, Unsaved, load_inputs
from fdss.complexity.models import Labelling, RuleSetVersion, Score
from fdss.complexity.rule_sets import version_for
from fdss.jobs.services import batches
from fdss.series.models import Cycle
from forecasting.backtesting import Trial
from scoring.label import Label
from scoring.rules import UNPROVEN
from scoring.scale import Scale, sample_of
from scoring.validation import check_label

MOST_CHECKED = 300


def learn_labelling(cycle: Cycle, history_ids: Sequence[int], unsaved: Unsaved) -> Labelling:
    """Not yet saved. A series that fails here is reported when it is forecast."""
    version, features = version_for(cycle.dataset), []
    trials: list[Trial] = []
    rules, checked = version.rule_set, set(sample_of(history_ids, MOST_CHECKED))
    measured = set(sample_of(history_ids)) if rules.needs_a_scale else set()
    for ids in batches(sorted(measured | checked), 250):
        for inputs in load_inputs(cycle, ids, unsaved):
            with suppress(ValueError, ArithmeticError):
                if inputs.history.pk in measured:
                    features.append(inputs.features(rules.thresholds))
                if inputs.history.pk in checked and not inputs.has_ended:
                    trials += filter(None, [inputs.held_out(["auto"])])
    scale, found = rules.scale_of(features), check_label(rules, trials)
    return Labelling(
        cycle=cycle,
        version=version,
        scale=scale.to_json() if scale else None,
        verdict=found.verdict,
        separates=found.separates,
    )


def labelling_of(cycle: Cycle) -> Labelling | None:
    """Without its scale, for a page."""
    return Labelling.objects.filter(cycle=cycle).defer("scale").first()


@dataclass(frozen=True)
class Scorer:
    version: RuleSetVersion
    scale: Scale | None
    last_labels: dict[int, str]  # By series.

    def score(self, inputs: Inputs, last: str | None = None) -> Score:
        """`last` is the label in the cycle before, of what is not a stored series."""
        rules, last = self.version.rule_set, last or self.last_labels.get(inputs.history.series_id)
        features = inputs.features(rules.thresholds)
        score = rules.score(features, self.scale, Label(last) if last else None)
        if inputs.is_unproven:
            score = replace(score, label=Label.COMPLEX, remark=UNPROVEN)
        return Score(
            version=self.version,
            detected=(self.scale.ranked(features) if self.scale else features).to_json(),
            points=score.points,
            label=score.label,
            reason=score.reason,
            cutoff=score.cutoff,
            remark=score.remark,
        )


def scorer_for(cycle: Cycle, many: Sequence[Inputs]) -> Scorer:
    version = version_for(cycle.dataset)
    learned = Labelling.objects.filter(cycle=cycle, version=version)
    if not (
        version.rule_set.needs_a_scale
        and (scale := learned.values_list("scale", flat=True).first())
    ):
        return Scorer(version, None, {})
    before = Score.objects.filter(
        history__series__in=[one.history.series_id for one in many],
        history__cycle__number=cycle.number - 1,
        version=version,
    )
    return Scorer(
        version, Scale.from_json(scale), dict(before.values_list("history__series", "label"))
    )
