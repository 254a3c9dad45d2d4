"""ABC by value and XYZ by usual error."""

import numpy as np

from forecasting.arrays import Floats

VALUE_SHARES = 0.8, 0.95  # The largest series up to the first share are A, up to the second B.
USUAL_ERRORS = 0.25, 0.6  # As shares of the forecast: under the first is X, under the second Y.
CLASSES = [abc + xyz for abc in "ABC" for xyz in "XYZ"]


def classes_of(values: Floats, usual_errors: Floats) -> list[str]:
    """The series that crosses a share is still in the class before it, so that A is never empty."""
    order = np.argsort(-values, kind="stable")
    before = np.empty_like(values)
    before[order] = np.cumsum(values[order]) - values[order]
    abc = np.where(values > 0, np.digitize(before, np.array(VALUE_SHARES) * values.sum()), 2)
    return [CLASSES[at] for at in 3 * abc + np.digitize(usual_errors, USUAL_ERRORS)]


def matrix_of(classes: list[str], values: Floats) -> dict[str, tuple[int, float]]:
    """For each class, its series and their share of the value."""
    named, whole = np.array(classes), values.sum() or 1.0
    return {
        one: (int((named == one).sum()), float(values[named == one].sum() / whole))
        for one in CLASSES
    }
