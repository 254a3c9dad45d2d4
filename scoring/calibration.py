"""Suggesting points: fitted on half of the series, and judged on the other half."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from forecasting.arrays import Bools, Floats
from forecasting.features.features import Features
from scoring.exchange import MOST_POINTS
from scoring.paper import RULES
from scoring.rules import RuleSet
from scoring.validation import Separation, complex_among, separation

STEP = 5
FEWEST_SERIES = 100
PRIOR_SERIES = 10.0  # The paper's points weigh as much as this many series on each side of a rule.
POINTS_SPREAD = 15.0  # The least spread of scores that the fitted errors are mapped onto.
DRAWS = 500
CONFIDENCE = 0.95


@dataclass(frozen=True)
class Suggestion:
    rule_set: RuleSet
    fitted_on: int
    current: Separation  # Both on the series that were kept out of the fit.
    suggested: Separation
    is_real_gain: bool


def suggest_points(
    current: RuleSet, features: Sequence[Features], errors: Floats
) -> Suggestion | None:
    """None with too few series. Those whose label no points would change are left out."""
    if scale := current.scale_of(features):
        features = list(map(scale.ranked, features))
    is_fixed = [one.quiet if current.share else one.intermittent for one in features]
    usable = [i for i, fixed in enumerate(is_fixed) if not fixed and errors[i] > 0]
    if len(usable) < FEWEST_SERIES:
        return None
    random = np.random.default_rng(0)
    fit, check = np.array_split(random.permutation(usable), 2)
    fitted = _fit(current, [features[i] for i in fit], errors[fit])
    before, after = (
        complex_among(rule_set, [features[i] for i in check]) for rule_set in (current, fitted)
    )
    gains = [
        _ordering(errors[check][draw], after[draw]) - _ordering(errors[check][draw], before[draw])
        for draw in (random.integers(len(check), size=len(check)) for _ in range(DRAWS))
    ]
    return Suggestion(
        fitted,
        len(fit),
        separation(errors[check], before),
        separation(errors[check], after),
        is_real_gain=bool(np.quantile(gains, 1 - CONFIDENCE) > 0),
    )


def _fit(current: RuleSet, features: Sequence[Features], errors: Floats) -> RuleSet:
    """Ridge regression of the errors' ranks on the rules, centred on the paper's points."""
    from scipy.stats import rankdata

    rules = [rule for rule in current.rules if rule.enabled]
    papers = {rule.conditions: rule.points for rule in RULES}
    prior = np.array([papers.get(rule.conditions, rule.points) for rule in rules], dtype=float)
    fired = np.array([[rule.applies(one) for rule in rules] for one in features], dtype=float)
    centred = fired - fired.mean(axis=0)
    ranks = rankdata(errors)
    spread = max(float((centred @ prior).std()), POINTS_SPREAD)
    ease = (ranks.mean() - ranks) / (ranks.std() or 1) * 2 * spread
    ridge = centred.T @ centred + PRIOR_SERIES * np.eye(len(rules))
    weights = prior + np.linalg.solve(ridge, centred.T @ (ease - centred @ prior))
    points = np.clip(np.round(weights / STEP) * STEP, -MOST_POINTS, MOST_POINTS)
    new = {rule.number: int(value) for rule, value in zip(rules, points, strict=True)}
    # The paper's procedure: the cut-off is the mean score, to a multiple of 5.
    scores, cutoffs = fired @ points, dict(current.cutoffs)
    for frequency in {one.frequency.basic for one in features if not current.share}:
        mean = scores[[one.frequency.basic is frequency for one in features]].mean()
        cutoffs[frequency] = round(mean / STEP) * STEP
    changed = tuple(replace(one, points=new.get(one.number, one.points)) for one in current.rules)
    return replace(current, rules=changed, cutoffs=cutoffs)


def _ordering(errors: Floats, is_complex: Bools) -> float:
    """How strongly the label goes with the errors' ranks. A tiny group cannot score well."""
    from scipy.stats import rankdata

    if is_complex.all() or not is_complex.any() or not np.ptp(errors):
        return 0.0
    return float(np.corrcoef(rankdata(errors), is_complex)[0, 1])
