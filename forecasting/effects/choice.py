"""Which effects earn their place: they must be clear, and must foretell the later periods."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from forecasting.arrays import Bools, Floats, Ints
from forecasting.effects.columns import AFTER, DRIVER, EVENT, HOLIDAY, MAIN, Column
from forecasting.effects.drivers import AFTER_ABOVE, BENDS, Scale
from forecasting.effects.evidence import CASE_SPREAD, Evidence
from forecasting.effects.holidays import MONTH_WINDOWS
from forecasting.effects.regression import solve

CLEAR = 3.0  # Twice the log of a Bayes factor.
CLEARER = 8.0  # For a refinement, or for one series against its dataset.
UNTESTED = 9.0  # On top, where the earlier or the later periods have nothing to say.
LEAST_SHARE = 0.002  # Of the noise, which a driver must explain.
INFORMATIVE = 0.05  # The share of the information that each part must hold to be a test.
HOLIDAY_Z, EVENT_Z, DIP_Z = 2.6, 2.0, 2.0
WELL_KNOWN = 0.05  # A standard error under which even an effect of nothing is a precedent.
CLEAR_DAY, AROUND = (
    2.0,
    0.15,
)  # A day that is less clear is expected to have this share of the most.
ALIKE = 0.9  # The share of a driver's movement that others explain, if it says the same.

UNCLEAR = "The history shows no clear effect."
NO_HELP = "What the earlier periods showed did not hold in the later ones."
TOO_WEAK = "Its cases so far cannot be told from chance, so they are no precedent."
NO_CASE = "The history has no case of it."


@dataclass
class Choice:
    used: Bools
    spreads: Floats  # Priors for the used columns.
    reasons: dict[Column, str] = field(default_factory=dict)  # Why a column is left out.


def choose(evidence: Evidence, scales: Mapping[str, Scale], given: Bools | None = None) -> Choice:
    """`given` are in use already, and others must then be clearer to join them."""
    used = np.zeros(len(evidence.columns), np.bool_) if given is None else given.copy()
    choice = Choice(used, evidence.spreads.copy())
    numbers: dict[str, dict[str, dict[str, int]]] = defaultdict(lambda: defaultdict(dict))
    for at, (kind, name, part) in enumerate(evidence.columns):
        numbers[kind][name][part] = at
    if numbers[HOLIDAY] or numbers[EVENT]:
        everything = np.arange(len(used))
        effects, covariance = evidence.posterior(everything, 0 * choice.spreads, choice.spreads)
        z = effects / np.diag(covariance) ** 0.5
        kinds = [parts[MAIN] for parts in numbers[EVENT].values()]
        _choose_events(evidence, choice, kinds, effects, covariance, is_strict=given is not None)
        _choose_dips(evidence, choice, numbers[EVENT], z, DIP_Z + (given is not None))
        before = used.copy()
        _choose_holidays(choice, numbers[HOLIDAY], effects, covariance, is_strict=given is not None)
    usual = CLEAR if given is None else CLEARER
    limits = {name: usual + CLEARER * scales[name].drifts for name in numbers[DRIVER]}
    _choose_drivers(evidence, choice, numbers[DRIVER], limits)
    if numbers[HOLIDAY]:
        added = used & ~before & [column.kind == HOLIDAY for column in evidence.columns]
        scores = (_scores(evidence, choice.spreads, one)[1] for one in (used, used & ~added))
        if added.any() and next(scores) - next(scores) < -CLEAR:
            used &= ~added
            choice.reasons |= {evidence.columns[at]: NO_HELP for at in np.flatnonzero(added)}
    return choice


def _choose_events(
    evidence: Evidence,
    choice: Choice,
    kinds: list[int],
    effects: Floats,
    covariance: Floats,
    *,
    is_strict: bool,
) -> None:
    """A kind is a precedent if its cases stand out from the noise, or its size is well known."""
    for at in kinds:
        if choice.used[at] or not evidence.cases[at]:
            continue
        variance, count = covariance[at, at], evidence.cases[at] * evidence.series[at]
        # That the next case may differ is no reason to doubt that these had an effect.
        noise = max(variance - CASE_SPREAD**2 / count, variance / 4)
        is_clear = effects[at] ** 2 > (EVENT_Z + is_strict) ** 2 * noise
        choice.used[at] = is_clear or (variance < WELL_KNOWN**2 and not is_strict)
        if not choice.used[at]:
            choice.reasons[evidence.columns[at]] = TOO_WEAK


def _choose_dips(
    evidence: Evidence, choice: Choice, kinds: dict[str, dict[str, int]], z: Floats, limit: float
) -> None:
    for parts in kinds.values():
        dip = parts[AFTER]
        choice.used[dip] |= z[dip] < -limit and z[parts[MAIN]] > 0 and choice.used[parts[MAIN]]
        if not choice.used[dip] and evidence.cases[dip]:
            choice.reasons[evidence.columns[dip]] = "The history shows no dip afterwards."


def _choose_holidays(
    choice: Choice,
    holidays: dict[str, dict[str, int]],
    effects: Floats,
    covariance: Floats,
    *,
    is_strict: bool,
) -> None:
    """A holiday's days are judged together, and then each is shrunk by how unclear it is."""
    variances, limit = np.diag(covariance), HOLIDAY_Z + is_strict
    best, size, error = _clearest_alone(list(holidays.values()), effects, covariance)
    for parts in holidays.values():
        at = np.array(list(parts.values()))
        squares, count = effects[at] @ solve(covariance[at][:, at], effects[at]), len(at)
        # Wilson and Hilferty's normal approximation of χ².
        z = ((max(squares, 0) / count) ** (1 / 3) - 1 + 2 / (9 * count)) * (4.5 * count) ** 0.5
        sizes, errors = np.abs(effects[at]), variances[at] ** 0.5
        if best in at:
            sizes[at == best], errors[at == best] = size, error
        if z > limit or (sizes / errors).max() > limit + 0.5:
            clear = np.where(sizes > CLEAR_DAY * errors, sizes, 0.0)
            spreads = np.maximum(np.maximum(clear, AROUND * clear.max()), errors / 2)
            is_new = ~choice.used[at]
            choice.used[at], choice.spreads[at[is_new]] = True, spreads[is_new]


def _clearest_alone(
    holidays: list[dict[str, int]], effects: Floats, covariance: Floats
) -> tuple[int, float, float]:
    """The column, its size and its error, were it the only one. Days need no such search.

    In weeks and months, the parts of holidays that move together hide each other.
    """
    if not holidays or max(map(len, holidays)) > len(MONTH_WINDOWS):
        return -1, 0.0, 1.0
    at = np.array([number for parts in holidays for number in parts.values()])
    precision = np.linalg.inv(covariance[at][:, at])
    errors = precision.diagonal() ** -0.5
    sizes = np.abs(precision @ effects[at]) * errors**2
    best = (sizes / errors).argmax()
    return int(at[best]), float(sizes[best]), float(errors[best])


def _choose_drivers(
    evidence: Evidence, choice: Choice, drivers: dict[str, dict[str, int]], limits: dict[str, float]
) -> None:
    """The clearest first, so that one which says the same as another finds nothing to add."""
    used, least = choice.used, LEAST_SHARE * evidence.periods
    waiting = []
    for parts in drivers.values():
        bends = [parts[bend] for bend in BENDS if bend in parts]
        waiting += [[parts[MAIN]], [parts[MAIN], parts[AFTER]], [parts[MAIN], *bends]]
        if bends:
            waiting.append([parts[MAIN], *bends, parts[AFTER], parts[AFTER_ABOVE]])
    while waiting := [one for one in waiting if not used[one].all()]:
        now, passed = _scores(evidence, choice.spreads, used), []
        for one in waiting:
            trial = used.copy()
            trial[one] = True
            clarity, gain = np.subtract(_scores(evidence, choice.spreads, trial), now)
            limit = limits[evidence.columns[one[0]].name] + (CLEARER - CLEAR) * (len(one) > 1)
            is_clear = clarity > max(limit, least)
            holds = gain > 0 if _can_be_tested(evidence, one[-1]) else clarity > limit + UNTESTED
            if is_clear and holds:
                passed.append((round(clarity - CLEARER * (len(one) > 1), 3), -one[0], one))
            elif len(one) == 1:
                choice.reasons[evidence.columns[one[0]]] = NO_HELP if is_clear else UNCLEAR
        if not passed:
            break
        used[max(passed)[2]] = True
    mains = np.array([parts[MAIN] for parts in drivers.values()], dtype=np.int64)
    for at in mains[~used[mains]]:
        if (other := _twin(evidence.whole, at, mains[used[mains]])) is not None:
            name = evidence.columns[other].name
            choice.reasons[evidence.columns[at]] = f"It says much the same as “{name}”."


def _twin(whole: Floats, at: int, others: Ints) -> int | None:
    shared = whole[at, others] ** 2 / np.maximum(whole[at, at] * whole[others, others], 1e-300)
    return int(others[shared.argmax()]) if shared.max(initial=0) > ALIKE else None


def _can_be_tested(evidence: Evidence, at: int) -> bool:
    share = evidence.earlier[at, at] / max(evidence.whole[at, at], 1e-300)
    return bool(INFORMATIVE < share < 1 - INFORMATIVE)


def _scores(evidence: Evidence, spreads: Floats, used: Bools) -> tuple[float, float]:
    """Against no effects: how clear these are, and what the earlier periods' save in the later."""
    at = np.flatnonzero(used)
    whole, earlier = evidence.whole[at][:, at], evidence.earlier[at][:, at]
    right, early_right = evidence.whole[-1, at], evidence.earlier[-1, at]
    priors = np.diag(spreads[at] ** -2.0)
    penalty = np.linalg.slogdet(whole + priors)[1] + 2 * np.log(spreads[at]).sum()
    effects = solve(earlier + priors, early_right)
    gain = 2 * effects @ (right - early_right) - effects @ (whole - earlier) @ effects
    return float(right @ solve(whole + priors, right) - penalty), float(gain)
