"""The sums that learning keeps. They grow with the columns, groups and events, not the series."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from forecasting.arrays import Floats, Ints
from forecasting.borrowing.groups import EVERYTHING, Group
from forecasting.effects.columns import HOLIDAY, MAIN, Column
from forecasting.effects.evidence import Evidence, Study
from forecasting.effects.togetherness import Togetherness
from forecasting.kernels import kernel

APART = 0.12  # Series are first taken to differ by this share of a column's prior spread.
PRIOR_SERIES, PRIOR_SHARE, LEAST_SHARE = 3.0, 0.5, 0.15  # And then by these shares of the effect.
FEWEST_IN_GROUP = 3
CLEAR_LEANING = 2.0  # In variances.

Leanings = dict[Group, dict[Column, tuple[float, float]]]


class Tally:
    def __init__(self) -> None:
        self._numbers: dict[Column, int] = {}  # From 1: the demand's row and column come first.
        self._grams = np.zeros((3, 1, 1))  # Earlier, whole, and whole with no series dominating.
        self._spreads: Floats = np.zeros(1)
        self._cases: Ints = np.zeros(1, np.int64)  # In the series that has the most.
        self._witnesses: Ints = np.zeros(1, np.int64)  # The series that have any.
        self._occasions: dict[Column, set[tuple[int, int]]] = {}
        self._groups: dict[Group, Floats] = {}  # The rows of `_as_sums`, summed.
        self._periods = self._series = 0
        self._together = Togetherness()

    def add(self, study: Study, groups: Iterable[Group]) -> None:
        numbers, evidence = self._numbers, study.evidence
        if not evidence.columns:
            return
        self._together.add(study.first_period, study.surprises)
        at = np.array([numbers.setdefault(one, len(numbers) + 1) for one in evidence.columns] + [0])
        if more := len(numbers) + 1 - len(self._spreads):
            self._grams = np.pad(self._grams, ((0, 0), (0, more), (0, more)))
            self._spreads = np.pad(self._spreads, (0, more))
            self._cases = np.pad(self._cases, (0, more))
            self._witnesses = np.pad(self._witnesses, (0, more))
        self._spreads[at[:-1]] = evidence.spreads
        self._cases[at[:-1]] = np.maximum(self._cases[at[:-1]], evidence.cases)
        self._witnesses[at[:-1]] += evidence.series
        for column, occasions in study.occasions.items():
            if evidence.cases[evidence.columns.index(column)]:
                self._occasions.setdefault(column, set()).update(occasions)
        self._periods, self._series = self._periods + evidence.periods, self._series + 1
        estimates = _add(self._grams, at, evidence.earlier, evidence.whole, evidence.spreads)
        if study.has_holidays and not study.is_by_day:
            _for_whole_periods(estimates, evidence)
        own = _as_sums(estimates, evidence.spreads, at, len(self._spreads))
        for group in groups:
            sums = self._groups.get(group)
            if sums is not None and sums.shape == own.shape:
                sums += own
            else:
                self._groups[group] = own + (0 if sums is None else self._widened(sums))

    def evidence(self) -> tuple[Evidence, Evidence]:
        """Of whether there is an effect at all, and of its size in a typical series."""
        columns = sorted(self._numbers)
        at = np.array([self._numbers[column] for column in columns] + [0])
        factor = self._together.factor
        earlier, whole, typical = self._grams[:, at][:, :, at] / factor
        spreads, cases = self._spreads[at[:-1]], self._cases[at[:-1]]
        series, periods = self._witnesses[at[:-1]], int(self._periods / factor)
        regained = np.zeros(len(columns))
        for number, column in enumerate(columns):
            if column in self._occasions:
                cases[number] = len(self._occasions[column])
                # An event on a few series shares its luck among those alone.
                own = 1 + (factor - 1) * (series[number] - 1) / max(self._series - 1, 1)
                regained[number] = factor / own - 1
        if regained.any():
            whole, typical = (_firmer(gram, spreads, regained) for gram in (whole, typical))
        evidence = Evidence(columns, spreads, cases, periods, earlier, whole, series)
        return evidence, replace(evidence, whole=typical) if self._series > 1 else evidence

    def differences(self, columns: list[Column], means: Floats) -> tuple[list[float], Leanings]:
        """How far series lie apart (DerSimonian & Laird 1986), and which groups lean which way."""
        if not columns:
            return [], {}
        at = np.array([self._numbers[column] for column in columns])
        weights, total, squares, noise, count = self._widened(self._groups[EVERYTHING])[:, at]
        weights = np.maximum(weights, 1e-12)
        centre, spare = total / weights, np.maximum(count - 1, 0)
        excess = (squares - total * centre) / weights * count / np.maximum(spare, 0.1)
        found = np.maximum(excess - noise / weights, 0)
        assumed = (PRIOR_SHARE * means) ** 2 + (APART * self._spreads[at] / 2) ** 2
        apart = (spare * found + PRIOR_SERIES * assumed) / (spare + PRIOR_SERIES)
        apart = np.maximum(apart, (LEAST_SHARE * means) ** 2)
        leanings: Leanings = {}
        for group, sums in sorted(self._groups.items()):
            weight, total, _, noise, count = self._widened(sums)[:, at]
            weight = np.maximum(weight, 1e-12)
            lean = total / weight - centre
            doubt = (noise / weight + apart / 2) / np.maximum(count, 1e-9)
            is_clear = (lean**2 > CLEAR_LEANING * doubt) & (count >= FEWEST_IN_GROUP - 1)
            lean *= apart / (apart + doubt)
            if clear := {
                columns[j]: (float(lean[j]), float(doubt[j])) for j in np.flatnonzero(is_clear)
            }:
                leanings[group] = clear
        return np.sqrt(apart).tolist(), leanings

    def _widened(self, sums: Floats) -> Floats:
        return np.pad(sums, ((0, 0), (0, len(self._spreads) - sums.shape[1])))


def _firmer(gram: Floats, spreads: Floats, shares: Floats) -> Floats:
    """With that share more of the evidence on each column, around the same estimate."""
    covariance = np.linalg.inv(gram[:-1, :-1] + np.diag(spreads**-2.0))
    precisions = 1 / covariance.diagonal()
    firmer: Floats = gram + np.diag([*shares * np.maximum(precisions - spreads**-2.0, 0), 0])
    right = shares * precisions * (covariance @ gram[-1, :-1])
    firmer[-1, :-1] += right
    firmer[:-1, -1] += right
    return firmer


@kernel
def _add(grams: Floats, at: Ints, earlier: Floats, whole: Floats, spreads: Floats) -> Floats:
    """Returns two rows: each column's precision in this series, and its estimate times that."""
    k, estimates = len(spreads), np.empty((2, len(spreads)))
    apart = (APART * spreads) ** 2
    covariance = np.linalg.inv(whole[:k, :k] + np.diag(spreads**-2.0))
    effects = covariance @ whole[k, :k].copy()
    side = whole[:k].copy()
    tempered = whole - side.T @ np.linalg.inv(whole[:k, :k] + np.diag(1 / apart)) @ side
    for a in range(k + 1):
        for b in range(k + 1):
            grams[0, at[a], at[b]] += earlier[a, b]
            grams[1, at[a], at[b]] += whole[a, b]
            grams[2, at[a], at[b]] += tempered[a, b]
    for j in range(k):
        estimates[0, j] = 1 / covariance[j, j] - spreads[j] ** -2.0
        estimates[1, j] = effects[j] / covariance[j, j]
    return estimates


def _for_whole_periods(estimates: Floats, evidence: Evidence) -> None:
    """One series cannot tell a holiday from the days around it, so the day stands for them all."""
    at = np.flatnonzero([column.kind == HOLIDAY for column in evidence.columns])
    every, spreads = np.arange(len(evidence.columns)), evidence.spreads
    effects, covariance = evidence.posterior(every, 0 * spreads, spreads)
    precision = np.linalg.inv(covariance[at][:, at])
    alone = np.array([precision.diagonal() - spreads[at] ** -2.0, precision @ effects[at]])
    days = np.flatnonzero([evidence.columns[number].part == MAIN for number in at])
    estimates[:, at[days]] = alone[:, days]


@kernel
def _as_sums(estimates: Floats, spreads: Floats, at: Ints, width: int) -> Floats:
    """The series' own estimate b of each column, in rows that can be summed.

    They are a weight w, then w·b, w·b², w·variance, and how far the series counts as a witness.
    """
    own = np.zeros((5, width))
    for j in range(len(spreads)):
        precision, to = estimates[0, j], at[j]
        if precision * spreads[j] ** 2 > 1e-3:
            effect = estimates[1, j] / precision
            weight = 1 / (1 / precision + (APART * spreads[j]) ** 2)
            own[0, to], own[1, to], own[2, to] = weight, weight * effect, weight * effect**2
            own[3, to], own[4, to] = weight / precision, min(1.0, precision * spreads[j] ** 2 / 4)
    return own
