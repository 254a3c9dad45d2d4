"""Effects learned across a dataset. Learning is a sum over series, in any order."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np

from forecasting.arrays import Floats
from forecasting.borrowing.groups import EVERYTHING, Group
from forecasting.context import Context
from forecasting.effects.choice import choose
from forecasting.effects.columns import EVENT, HOLIDAY, Column
from forecasting.effects.drivers import MOMENTS, Scale, Shape, moments, scale_from
from forecasting.effects.evidence import Study
from forecasting.effects.findings import DURING, Finding, findings_of
from forecasting.effects.tally import Tally
from forecasting.frequency import Frequency

Case = tuple[Floats, Context]
NO_DATES = "Holidays need dated quarters, months, weeks, days or hours."


class Shared(NamedTuple):
    """An effect in logs that series have in common."""

    mean: float
    doubt: float  # The mean's standard error.
    spread: float  # How far one series' effect lies from it.
    cases: int
    series: int = 1


@dataclass(frozen=True)
class Learned:
    scales: Mapping[str, Scale] = field(default_factory=dict)
    shared: Mapping[Column, Shared] = field(default_factory=dict)  # Only the effects in use.
    # How far a group's effect lies from the dataset's, and the variance of that.
    leanings: Mapping[Group, Mapping[Column, tuple[float, float]]] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)

    def prior(self, column: Column, groups: Sequence[Group]) -> Shared | None:
        """For a series in these groups. Groups may overlap, so their leanings are averaged."""
        if (shared := self.shared.get(column)) is None:
            return None
        total = weights = 0.0
        for group in groups:
            if leaning := self.leanings.get(group, _NO_LEANINGS).get(column):
                weight = leaning[0] ** 2 / leaning[1]
                total, weights = total + weight * leaning[0], weights + weight
        return Shared(shared.mean + total / weights, *shared[1:]) if weights else shared

    def size_of(self, kind_of_event: str, groups: Sequence[Group] = ()) -> Finding | None:
        """What such an event does to a series in these groups. None without precedent."""
        column = Column(EVENT, kind_of_event)
        if (prior := self.prior(column, groups)) is None:
            return None
        spread = float(np.hypot(prior.doubt, prior.spread))
        return Finding.of(column, prior.mean, spread, DURING, prior.cases, series=prior.series)

    def to_json(self) -> dict[str, Any]:
        return {
            "scales": [
                [name, str(one.shape), one.unit, one.drifts] for name, one in self.scales.items()
            ],
            "shared": [[*column, *one] for column, one in self.shared.items()],
            "leanings": [
                [*group, [[*column, *one] for column, one in leanings.items()]]
                for group, leanings in self.leanings.items()
            ],
            "findings": [asdict(one) for one in self.findings],
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        return cls(
            {name: Scale(Shape(shape), *rest) for name, shape, *rest in stored["scales"]},
            {Column(*row[:3]): Shared(*row[3:]) for row in stored["shared"]},
            {
                (name, value): {Column(*row[:3]): (row[3], row[4]) for row in rows}
                for name, value, rows in stored["leanings"]
            },
            [Finding(**one) for one in stored["findings"]],
        )


_NO_LEANINGS: Mapping[Column, tuple[float, float]] = {}


def learn(cases: Iterable[Case], frequency: Frequency, season_length: int | None = None) -> Learned:
    """From the values given and no others, so cut them off at a backtest's origin.

    `cases` is read twice: for the drivers' scales, and then for the effects. Give something that
    can be iterated again and only one series is in memory at a time; an iterator is first listed.
    """
    cases = list(cases) if isinstance(cases, Iterator) else cases
    scales, tally, undated = scales_of(cases, frequency), Tally(), []
    for values, context in cases:
        if context.known and len(values):
            with suppress(ValueError):  # It is reported when the series is forecast.
                length = season_length or frequency.season_length
                study = Study(np.asarray(values, float), frequency, length, context, scales)
                groups = {*context.known.groups, EVERYTHING}
                tally.add(study, groups)
                if context.known.holidays and not study.has_holidays:
                    undated = [Finding.unknown("Holidays", HOLIDAY, NO_DATES)]
    evidence, typical = tally.evidence()
    choice = choose(evidence, scales)
    at, none = np.flatnonzero(choice.used), np.zeros(len(choice.used))
    choice = replace(choice, spreads=evidence.spreads)
    means, covariance = typical.posterior(at, none, choice.spreads)
    columns = [evidence.columns[number] for number in at]
    spreads, leanings = tally.differences(columns, means)
    numbers = (
        means.tolist(),
        (np.diag(covariance) ** 0.5).tolist(),
        spreads,
        evidence.cases[at].tolist(),
        evidence.series[at].tolist(),
    )
    shared = dict(zip(columns, map(Shared, *numbers), strict=True))
    findings = findings_of(typical, choice, none, scales, frequency)
    return Learned(scales, shared, leanings, findings + undated)


def scales_of(cases: Iterable[Case], frequency: Frequency) -> dict[str, Scale]:
    sums: dict[str, Floats] = defaultdict(lambda: np.zeros(MOMENTS))
    for values, context in cases:
        for name, driver in context.known.drivers.items():
            sums[name] += moments(np.array(driver[: len(values)], dtype=float), frequency.year)
    return {name: scale_from(sums[name]) for name in sorted(sums)}
