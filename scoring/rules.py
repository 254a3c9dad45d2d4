"""Rules, rule sets and the score. One table serves the score, its explanation and the admin."""

from collections.abc import Mapping
from dataclasses import dataclass

from forecasting.features.features import Features
from forecasting.features.signals import FEWEST
from forecasting.features.thresholds import Thresholds
from forecasting.frequency import Frequency
from scoring.conditions import Condition
from scoring.label import Label


@dataclass(frozen=True)
class Rule:
    number: int
    points: int
    reason: str
    conditions: tuple[Condition, ...]
    enabled: bool = True

    def applies(self, features: Features) -> bool:
        return all(condition.holds(features) for condition in self.conditions)


@dataclass(frozen=True)
class Score:
    fired: tuple[Rule, ...]
    cutoff: int  # The lowest score that is still simple.
    intermittent: bool

    @property
    def points(self) -> int:
        return sum(rule.points for rule in self.fired)

    @property
    def label(self) -> Label:
        return Label.COMPLEX if self.intermittent or self.points < self.cutoff else Label.SIMPLE

    @property
    def reason(self) -> str:
        if self.intermittent:
            return "Hard to forecast: demand is intermittent"
        if self.label is Label.SIMPLE:
            return "Easier to forecast: few signs of instability for its frequency"
        if not self.fired:
            return "Hard to forecast: nothing speaks for it being simple"
        # Among equals the last, since the first rule fires for nearly every series.
        heaviest = min(reversed(self.fired), key=lambda rule: rule.points).reason
        return f"Hard to forecast: {heaviest[:1].lower()}{heaviest[1:]}"


@dataclass(frozen=True)
class RuleSet:
    rules: tuple[Rule, ...]
    cutoffs: Mapping[Frequency, int]
    thresholds: Thresholds

    def score(self, features: Features) -> Score:
        fired = tuple(rule for rule in self.rules if rule.enabled and rule.applies(features))
        return Score(fired, self._cutoff_for(features), features.intermittent)

    def _cutoff_for(self, features: Features) -> int:
        """Shorter periods get a lenient cut-off because they show more instability.

        A series too short to show any has not earned that: three months would pass as simple.
        """
        cutoff = self.cutoffs[features.frequency]
        is_untested = features.observations < FEWEST
        return max(cutoff, self.cutoffs[Frequency.YEARLY]) if is_untested else cutoff
