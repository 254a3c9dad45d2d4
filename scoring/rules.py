"""Rules, rule sets and the score. One table serves the score, its explanation and the admin."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from forecasting.features.features import Features
from forecasting.features.signals import FEWEST
from forecasting.features.thresholds import Thresholds
from forecasting.frequency import Frequency
from scoring.conditions import Condition
from scoring.label import Label
from scoring.scale import FEWEST_TO_RANK, Scale, place_of

MARGIN = 0.08  # A label stays until the series is this share of the dataset past the cut.
ALWAYS_SIMPLE = 5  # Or a third of a dataset of constants would be complex.
TELLING = 20  # A rule with this many points for a series is given as why it is simple.

INTERMITTENT = "intermittent demand"
UNTESTED = "too short to test"
UNPROVEN = "hardly any sales of its own"
KEPT = "kept from last cycle"
TIED = "on the cut, so by its usual error"


@dataclass(frozen=True)
class Rule:
    number: int
    points: int
    reason: str
    conditions: tuple[Condition, ...]
    enabled: bool = True

    def applies(self, features: Features) -> bool:
        for condition in self.conditions:  # noqa: SIM110 - all() takes three times as long.
            if not condition.holds(features):
                return False
        return True


@dataclass(frozen=True)
class Score:
    fired: tuple[Rule, ...]
    cutoff: (
        int  # The lowest score that is still simple or, with a cut by share, the one at the cut.
    )
    label: Label
    remark: str = ""  # Why, where the points and the cut-off alone would not give this label.

    @property
    def points(self) -> int:
        return sum(rule.points for rule in self.fired)

    @property
    def reason(self) -> str:
        if self.remark == INTERMITTENT:
            return "Hard to forecast: demand is intermittent"
        if self.remark == UNPROVEN:
            return "Hard to forecast: it is new, and has hardly any sales of its own"
        if self.label is Label.SIMPLE:
            best = max(self.fired, key=lambda rule: rule.points, default=None)
            why = best.reason if best and best.points >= TELLING else "Few signs of instability"
            return f"Easier to forecast: {_continued(why)}"
        if not self.fired:
            return "Hard to forecast: nothing speaks for it being simple"
        # Among equals the last, since the first rule fires for nearly every series.
        heaviest = min(reversed(self.fired), key=lambda rule: rule.points)
        return f"Hard to forecast: {_continued(heaviest.reason)}"


def _continued(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:]


@dataclass(frozen=True)
class RuleSet:
    rules: tuple[Rule, ...]
    cutoffs: Mapping[Frequency, int]
    thresholds: Thresholds
    # The share of a dataset that is complex. The cut-offs then serve only where it has few series.
    share: float | None = None

    @property
    def needs_a_scale(self) -> bool:
        asked = (condition.feature for rule in self.rules for condition in rule.conditions)
        return self.share is not None or "error_rank" in asked

    def scale_of(self, dataset: Sequence[Features]) -> Scale | None:
        if not self.needs_a_scale or len(dataset) < FEWEST_TO_RANK:
            return None
        scale = Scale(sorted(one.usual_error or 0.0 for one in dataset if not one.quiet))
        ranked = map(scale.ranked, dataset)
        places = (place_of(sum(rule.points for rule in self._fired(one)), one) for one in ranked)
        return replace(scale, places=sorted(places))

    def score_all(self, dataset: Sequence[Features]) -> list[Score]:
        scale = self.scale_of(dataset)
        return [self.score(features, scale) for features in dataset]

    def score(
        self, features: Features, scale: Scale | None = None, last: Label | None = None
    ) -> Score:
        """`last` is the label in the cycle before, which a cut by share is slow to change."""
        fired = self._fired(scale.ranked(features) if scale else features)
        points = sum(rule.points for rule in fired)
        if scale and self.share:
            return Score(fired, *_by_share(self.share, scale, points, features, last))
        cutoff = self._cutoff_for(features)
        label = Label.COMPLEX if features.intermittent or points < cutoff else Label.SIMPLE
        is_untested = self.cutoffs[features.frequency.basic] <= points < cutoff
        remark = INTERMITTENT if features.intermittent else UNTESTED * is_untested
        return Score(fired, cutoff, label, remark)

    def _fired(self, features: Features) -> tuple[Rule, ...]:
        return tuple(rule for rule in self.rules if rule.enabled and rule.applies(features))

    def _cutoff_for(self, features: Features) -> int:
        """Shorter periods get a lenient cut-off because they show more instability.

        A series too short to show any has not earned that: three months would pass as simple.
        """
        cutoff = self.cutoffs[features.frequency.basic]
        is_untested = features.observations < FEWEST
        return max(cutoff, self.cutoffs[Frequency.YEARLY]) if is_untested else cutoff


def _by_share(
    share: float, scale: Scale, points: int, features: Features, last: Label | None
) -> tuple[int, Label, str]:
    """The score at the cut, the label and any remark.

    Where many series are quiet or have ended, at most half of the others are complex.
    """
    cut = min(share, max(share, 0.5) * len(scale.errors) / len(scale.places))
    cutoff = min(scale.places[int(cut * len(scale.places))][0], ALWAYS_SIMPLE)
    if points >= ALWAYS_SIMPLE:
        return cutoff, Label.SIMPLE, ""
    position = scale.position(points, features)
    label = Label.COMPLEX if position < cut else Label.SIMPLE
    if last and last is not label and abs(position - cut) < MARGIN:
        return cutoff, last, KEPT
    return cutoff, label, TIED * (points == cutoff)
