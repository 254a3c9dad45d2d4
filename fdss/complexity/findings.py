"""A study's cases summed up, as the JSON that its page shows."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from fdss.complexity.models import Study
from fdss.complexity.studies import Case
from forecasting.features.features import Features
from scoring.calibration import suggest_points
from scoring.exchange import to_json
from scoring.validation import HORIZONS, MEASURES, METHODS, Separation, pick, separation

MOST_LISTED = 500
OLD, NEW = 0, 1


def findings_of(study: Study, cases: Sequence[Case]) -> dict[str, Any]:
    tested = [case for case in cases if case.errors]
    errors = np.array([case.errors for case in tested], dtype=float)
    was_complex = np.array([case.was_complex for case in tested], dtype=bool).reshape(-1, 2)

    def test(side: int, *which: str) -> dict[str, Any]:
        found = separation(pick(errors, *which), was_complex[:, side])
        return dict(zip(("method", "measure", "horizon"), which, strict=True)) | _plain(found)

    findings: dict[str, Any] = {"series": len(cases), "tested": len(tested)}
    match study.kind:
        case Study.Kind.PREVIEW:
            pairs = [[test(side, "auto", one, "all") for side in (OLD, NEW)] for one in MEASURES]
            return findings | _label_changes(cases) | {"pairs": pairs}
        case Study.Kind.VALIDATE:
            grid = product(MEASURES, METHODS, HORIZONS)
            return findings | {"tests": [test(NEW, m, measure, h) for measure, m, h in grid]}
    features = [Features.from_json(case.features_then or {}) for case in tested]
    suggestion = suggest_points(study.version.rule_set, features, pick(errors, "auto", "APE"))
    if suggestion is None:
        return findings
    return findings | {
        "rule_set": to_json(suggestion.rule_set),
        "fitted_on": suggestion.fitted_on,
        "current": _plain(suggestion.current),
        "suggested": _plain(suggestion.suggested),
        "is_real_gain": suggestion.is_real_gain,
    }


def _label_changes(cases: Sequence[Case]) -> dict[str, Any]:
    changed = [case for case in cases if case.is_complex[OLD] != case.is_complex[NEW]]
    to_complex = sum(case.is_complex[NEW] for case in changed)
    return {
        "histograms": [
            sorted(Counter(round(case.points[side] / 5) * 5 for case in cases).items())
            for side in (OLD, NEW)
        ],
        "complex": [sum(case.is_complex[side] for case in cases) for side in (OLD, NEW)],
        "to_complex": to_complex,
        "to_simple": len(changed) - to_complex,
        "changed": [
            (case.key, *case.points, "complex" if case.is_complex[NEW] else "simple")
            for case in changed[:MOST_LISTED]
        ],
    }


def _plain(found: Separation) -> dict[str, float | None]:
    figures = vars(found) | {"ratio": found.ratio, "share_complex": found.share_complex}
    return {name: None if math.isnan(value) else value for name, value in figures.items()}
