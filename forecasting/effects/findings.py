"""What was learned of each effect, in terms that a person can read."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from forecasting.arrays import Bools, Floats
from forecasting.effects.choice import NO_CASE, UNCLEAR, Choice
from forecasting.effects.columns import AFTER, DRIVER, EVENT, HOLIDAY, MAIN, Column
from forecasting.effects.drivers import BENDS, Scale, Shape
from forecasting.effects.evidence import Evidence
from forecasting.frequency import Frequency

RANGE_Z = 1.96
SIDE = 1.5  # A curve is told at this many usual moves either side of the usual value.
NEVER_MOVED = "It never changed in the history."
DURING = "while it lasts"


@dataclass(frozen=True)
class Finding:
    """Sizes are shares, 0.3 for +30%. `low` and `high` are the ends of a 95% range."""

    name: str
    kind: str  # "driver", "holiday" or "event".
    size: float
    low: float
    high: float
    meaning: str  # What the size is for: "for a 10% lower price".
    cases: int  # Distinct occasions, however many series each touched.
    is_used: bool
    why: str = ""  # Why it is not used.
    series: int = 1  # Those that have a case.

    @classmethod
    def of(
        cls,
        column: Column,
        effect: float,
        spread: float,
        meaning: str,
        cases: int,
        why: str = "",
        series: int = 1,
    ) -> "Finding":
        ends = np.clip(effect + RANGE_Z * spread * np.array([0, -1, 1]), -10, 10)
        size, low, high = np.expm1(ends).tolist()
        is_dip = column.kind == EVENT and column.part == AFTER
        name = dip_name(column.name) if is_dip else column.name
        return cls(name, column.kind, size, low, high, meaning, int(cases), not why, why, series)

    @classmethod
    def unknown(cls, name: str, kind: str, why: str) -> "Finding":
        return cls(name, kind, 0.0, 0.0, 0.0, "", 0, False, why, 0)


def dip_name(name: str) -> str:
    return f"Dip after {name}"


def findings_of(
    evidence: Evidence,
    choice: Choice,
    means: Floats,
    scales: Mapping[str, Scale],
    frequency: Frequency,
) -> list[Finding]:
    """An effect that is left out is sized as if it alone were added to those in use."""
    terms: dict[Column, list[int]] = defaultdict(list)
    for number, column in enumerate(evidence.columns):
        terms[column if column.kind == EVENT else column._replace(part=MAIN)].append(number)
    findings = [
        Finding.unknown(name, DRIVER, NEVER_MOVED) for name in scales if not scales[name].unit
    ]
    holidays = np.flatnonzero([column.kind == HOLIDAY for column in evidence.columns])
    used = np.flatnonzero(choice.used)
    of_the_used = evidence.posterior(used, means, choice.spreads)
    for term, own in terms.items():
        is_used, cases = choice.used[own].any(), int(evidence.cases[own].max())
        reasons = (choice.reasons.get(evidence.columns[at]) for at in own)
        why = "" if is_used else next(filter(None, reasons), UNCLEAR if cases else NO_CASE)
        if not is_used and not cases:
            if term.part != AFTER:
                why = NEVER_MOVED if term.kind == DRIVER else why
                findings.append(Finding.unknown(term.name, term.kind, why))
            continue
        shown = choice.used.copy()
        shown[own if term.kind == HOLIDAY else own[:1]] = True
        at = np.flatnonzero(shown)
        effects, covariance = (
            of_the_used if len(at) == len(used) else evidence.posterior(at, means, choice.spreads)
        )
        is_by_day = frequency in (Frequency.DAILY, Frequency.HOURLY)
        is_overlapped = term.kind == HOLIDAY and is_used and not is_by_day
        mine = np.flatnonzero(np.isin(at, holidays if is_overlapped else own))
        effects, covariance = effects[mine], covariance[mine][:, mine]
        parts = [evidence.columns[number].part for number in at[mine]]
        if term.kind == DRIVER:
            contrast, meaning = _driver(term.name, scales[term.name], parts, effects)
        elif term.kind == HOLIDAY and is_by_day:
            contrast, meaning = _day(parts, effects / np.diag(covariance) ** 0.5)
        elif term.kind == HOLIDAY:
            gram, is_own = evidence.whole[at[mine]][:, at[mine]], np.isin(at[mine], own)
            contrast, meaning = _period(parts, is_own, gram, effects, covariance, frequency)
        else:
            contrast, meaning = np.ones(1), "just after it" if term.part == AFTER else DURING
        spread = max(float(contrast @ covariance @ contrast), 0) ** 0.5
        size, series = float(contrast @ effects), int(evidence.series[own].max())
        findings.append(Finding.of(term, size, spread, meaning, cases, why, series))
    order = (DRIVER, EVENT, HOLIDAY)
    return sorted(
        findings,
        key=lambda one: (
            order.index(one.kind),
            one.name.removeprefix(dip_name("")),
            one.name.startswith(dip_name("")),
        ),
    )


def _driver(name: str, scale: Scale, parts: list[str], effects: Floats) -> tuple[Floats, str]:
    def at(x: float) -> Floats:
        values = dict(zip(BENDS, (min(x + 1, 0), max(x, 0), max(x - 1, 0)), strict=True))
        return np.array([(values | {MAIN: x}).get(part, 0.0) for part in parts])

    def words(x: float) -> str:
        if scale.shape is Shape.RATIO:
            return f"a {abs(np.expm1(x * scale.unit)):.0%} {'higher' if x > 0 else 'lower'} {name}"
        amount = float(f"{abs(x) * scale.unit:.2g}")
        if scale.rests_at_zero:
            return f"a {name} of {amount:,.10g}"
        return f"a {name} {amount:,.10g} {'above' if x > 0 else 'below'} the usual"

    if scale.shape is Shape.SWITCH:
        return at(1), f"when {name} is on"
    if scale.shape is Shape.AMOUNT:
        return at(1), f"for {words(1)}"
    high, low = float(at(SIDE) @ effects), float(at(-SIDE) @ effects)
    if high * low > 0 and min(high / low, low / high) > 0.1:
        return at(SIDE), f"for {words(SIDE)}, and {np.expm1(low):+.0%} for {words(-SIDE)}"
    x = 1.0
    if scale.shape is Shape.RATIO:
        x = float(np.log(0.9 if low > high else 1.1)) / scale.unit
    return at(x), f"for {words(x)}"


def _period(
    parts: list[str],
    is_own: Bools,
    gram: Floats,
    effects: Floats,
    covariance: Floats,
    frequency: Frequency,
) -> tuple[Floats, str]:
    """A period that holds a holiday holds days around it too, and no part's size means much alone.

    So each part counts as far as it came with the one that is named: by its slope on that one.
    """
    contrasts = gram / np.maximum(gram.diagonal(), 1e-12)[:, None]
    if frequency is Frequency.WEEKLY:
        contrasts = contrasts.clip(0, 1)
    np.fill_diagonal(contrasts, 1)
    errors = np.maximum((contrasts @ covariance * contrasts).sum(axis=1), 1e-12) ** 0.5
    at = _clearest(parts, np.where(is_own, np.abs(contrasts @ effects) / errors, -1))
    against = "" if frequency is Frequency.WEEKLY else ", against a year when it does not"
    if frequency is Frequency.WEEKLY and parts[at]:
        return contrasts[at], f"for {parts[at]} it"
    return contrasts[at], f"for a {frequency.unit} that holds {parts[at] or 'it'}{against}"


def _clearest(parts: list[str], z: Floats) -> int:
    """The day itself, unless one of those around it is much clearer."""
    return int((z * [3 if part == MAIN else 1 for part in parts]).argmax())


def _day(parts: list[str], z: Floats) -> tuple[Floats, str]:
    at = _clearest(parts, np.abs(z))
    part, contrast = parts[at], np.eye(len(parts))[at]
    if part[:1].isdigit():
        return contrast, part
    if not part.startswith(("+", "-")):
        return contrast, f"on the day{part}"
    days = "the day" if part[1] == "1" else f"{part[1]} days"
    return contrast, f"{days} {'after' if part[0] == '+' else 'before'}{part[2:]}"
