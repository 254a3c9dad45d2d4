"""Rule-based forecasting: four extrapolations, weighted by rules, in a short and a long model.

    short(h) = level + h·trend
    long(h)  = level + trend·(1 + (1 − D) + … + (1 − D)^(h − 1))

The forecast passes from the short model to the long one over the frequency's usual horizon.
"""

from collections.abc import Sequence

import numpy as np

from forecasting.arrays import Floats
from forecasting.features.detection import describe
from forecasting.features.features import Features
from forecasting.forces import target_mean
from forecasting.frequency import Frequency
from forecasting.knowledge import CausalForces
from forecasting.methods import rbf_rules as rules
from forecasting.methods.fit import Fit, Parts
from forecasting.methods.smoothing import HOLT_GRID, best_line
from forecasting.preparation.prepared import Prepared
from forecasting.result import Component
from forecasting.statistics import fit_line

SHORT_BROWN, LONG_BROWN = (0.2, 0.7), (0.1, 0.6)  # The limits; the upper is also the start.
UNKNOWN_DAMPING = {Frequency.YEARLY: 0.40, Frequency.HALF_YEARLY: 0.20, Frequency.QUARTERLY: 0.10}
OTHER_UNKNOWN_DAMPING = 0.03
CONFLICT_DAMPING = 0.05
TOWARD_LAST = 0.125
TOWARD_MEAN = 0.8


def rbf(series: Prepared, horizon: int) -> Fit:
    features, y = describe(series), series.adjusted
    handover = series.frequency.usual_horizon
    levels = _weights(rules.LEVEL_WEIGHTS, rules.LEVEL_RULES, features)
    trends = _weights(rules.TREND_WEIGHTS, rules.TREND_RULES, features)
    long_trends = _weights(trends.tolist(), rules.LONG_TREND_RULES, features)
    short, long = _lines(y, features, SHORT_BROWN), _lines(y, features, LONG_BROWN)

    short_level, long_level = float(levels @ short[:, 0]), float(levels @ long[:, 0])
    short_trend, long_trend = float(trends @ short[:, 1]), float(long_trends @ long[:, 1])
    forces = features.force_direction
    if forces and (y[-1] - short_level) * forces.sign > 0:
        short_level += TOWARD_LAST * (y[-1] - short_level)
    if features.causal_forces is CausalForces.REGRESSING:
        to_mean = (target_mean(series) - long_level) / handover
        long_trend += TOWARD_MEAN * (to_mean - long_trend)
    fired = _fired(features)
    lean = forces.sign if forces and short_trend * forces.sign < 0 else 0
    if lean:
        short_trend, long_trend = 0.0, max(long_trend * lean, 0.0) * lean
        long_level = short_level  # Or the hand-over itself would drift against the forces.
        fired.append("The trend runs against the causal forces: it is dropped.")

    damping = _damping(features, handover)
    steps = np.arange(1, horizon + 1, dtype=np.float64)
    near = series.reseasoned(short_level + short_trend * steps)
    far = series.reseasoned(long_level + long_trend * np.cumsum((1 - damping) ** (steps - 1)))
    share = np.minimum(1, (steps - 1) / handover)
    components = tuple(
        Component(title, float(weight), series.reseasoned(level + trend * steps))
        for title, weight, (level, trend) in zip(rules.TITLES, trends, short, strict=True)
    )
    explanation = (
        f"The level is {_shares(levels)}. The trend is {_shares(trends)}, "
        f"and in the long run fades by {damping:.0%} a {series.frequency.unit}."
    )
    return Fit(
        (1 - share) * near + share * far, explanation, Parts.of(components), tuple(fired), lean=lean
    )


def transfer(weights: Floats, rule: rules.Transfer) -> Floats:
    """Donors give in proportion to what they have, and never more than that."""
    moved, donors, takers = weights.copy(), list(rule.donors), list(rule.takers)
    if held := weights[donors].sum():
        amount = min(rule.amount, held)
        moved[donors] *= 1 - amount / held
        moved[takers] += amount / len(takers)
    return moved


def _weights(start: Sequence[float], table: Sequence[rules.Transfer], features: Features) -> Floats:
    weights = np.array(start)
    for rule in table:
        if rule.when.holds(features):
            weights = transfer(weights, rule)
    return weights


def _lines(y: Floats, features: Features, limits: tuple[float, float]) -> Floats:
    """The last level and the trend of each of the four parts."""
    shifts = [(rule.alpha, rule.beta) for rule in rules.BROWN_RULES if rule.when.holds(features)]
    factors = limits[1] * features.trend_fit + np.sum([(0, 0), *shifts], axis=0)
    alpha, beta = np.clip(factors, *limits)
    intercept, slope, *_ = fit_line(y)
    brown = best_line(y, np.array([[alpha], [alpha * beta], [1.0], [0.0]]))
    regression = (intercept + slope * (len(y) - 1), slope)
    return np.array([(y[-1], 0.0), regression, best_line(y, HOLT_GRID), brown])


def _damping(features: Features, handover: int) -> float:
    misfit = (1 - features.trend_fit) / handover
    if features.force_direction is None:
        return UNKNOWN_DAMPING.get(features.frequency, OTHER_UNKNOWN_DAMPING) + misfit
    trends = (features.basic_trend, features.recent_trend)
    return misfit + CONFLICT_DAMPING * sum(one is not features.force_direction for one in trends)


def _fired(features: Features) -> list[str]:
    def cite(number: int | None) -> str:
        return f" (rule {number})." if number else "."

    fired = [
        f"{rule.when.words}: up to {rule.amount:.0%} of the {what} moves to "
        f"{_names(rule.takers)}{cite(rule.number)}"
        for what, table in (
            ("level", rules.LEVEL_RULES),
            ("trend", rules.TREND_RULES),
            ("long-run trend", rules.LONG_TREND_RULES),
        )
        for rule in table
        if rule.when.holds(features)
    ]
    return fired + [
        f"{rule.when.words}: Brown's factors change by {rule.alpha:+g} for the level and "
        f"{rule.beta:+g} for the trend{cite(rule.number)}"
        for rule in rules.BROWN_RULES
        if rule.when.holds(features)
    ]


_IN_A_SENTENCE = ("the random walk", "regression", "Holt's", "Brown's")


def _names(parts: Sequence[rules.Part]) -> str:
    return " and ".join(_IN_A_SENTENCE[part] for part in parts)


def _shares(weights: Floats) -> str:
    named = zip(weights, _IN_A_SENTENCE, strict=True)
    return ", ".join(f"{weight:.0%} {name}" for weight, name in named if weight >= 0.005)
