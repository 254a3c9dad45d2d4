"""What a rule can ask about a series. A condition is data: no code is ever evaluated."""

from dataclasses import dataclass
from enum import StrEnum
from operator import eq, gt, lt, ne
from typing import Self

from forecasting.features.features import Features
from forecasting.knowledge import FEATURES, Feature, Value

SUBJECTS = FEATURES | {
    feature.name: feature
    for feature in (
        Feature("trends_conflict", "Trends or forces in conflict", bool),
        Feature("unusual_last", "Unusual last value", bool),
        Feature("intermittent", "Sparse demand", bool),
        Feature("quiet", "Quiet and flat", bool),
        Feature("usual_error", "Usual error, as a share of the level", float),
        Feature("error_rank", "Share of the dataset with a smaller usual error", float),
    )
}


class Operator(StrEnum):
    IS = "is"
    IS_NOT = "is not"
    ABOVE = "is above"
    BELOW = "is below"


_WORDS = {"true": "yes", "false": "no"}
_COMPARISONS = {Operator.IS: eq, Operator.IS_NOT: ne, Operator.ABOVE: gt, Operator.BELOW: lt}


@dataclass(frozen=True)
class Condition:
    feature: str
    operator: Operator
    value: Value

    @classmethod
    def parse(cls, feature: str, operator: str, value: str) -> Self:
        """Raises ValueError with a sentence."""
        if feature not in SUBJECTS:
            raise ValueError(f"“{feature}” is not a feature.")
        subject = SUBJECTS[feature]
        operators = (
            (Operator.IS, Operator.IS_NOT) if subject.choices else (Operator.ABOVE, Operator.BELOW)
        )
        if operator not in operators:
            raise ValueError(f"“{subject.title}” goes with “{operators[0]}” or “{operators[1]}”.")
        return cls(feature, Operator(operator), subject.parse(value))

    def holds(self, features: Features) -> bool:
        found = getattr(features, self.feature)
        return found is not None and bool(_COMPARISONS[self.operator](found, self.value))

    def __str__(self) -> str:
        title, value = SUBJECTS[self.feature].title, str(self.value).lower()
        if self.operator is Operator.IS:
            return f"{title}: {_WORDS.get(value, value)}"
        return f"{title} {self.operator} {value}"
