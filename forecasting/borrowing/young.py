"""A young series' season: what its group lends, and what its own first cycle adds to that."""

from collections.abc import Sequence

import numpy as np

from forecasting.arrays import Floats, Ints
from forecasting.borrowing.profiles import FAINT, cycle_lengths, shape_of, slot_logs, slots_in
from forecasting.context import Context, Loan
from forecasting.frequency import Frequency
from forecasting.patterns.pattern import Pattern, joined, periods_covered, slots_of

FEWEST_TO_JUDGE = 4
# A borrowed season is scaled to the series: by about 1, give or take the spread.
STRENGTH_SPREAD, WEAKEST, STRONGEST = 0.4, 0.2, 1.5


def young_season(
    y: Floats, start: int, frequency: Frequency, season_length: int, context: Context
) -> Pattern | None:
    """For each season of which the series has under two cycles."""
    pattern: Pattern | None = None
    for length in cycle_lengths(frequency, season_length):
        if len(y) + 0.5 < 2 * length:
            rest = pattern.removed_from(y) if pattern else y
            name = "weekly" if frequency is Frequency.DAILY and length <= 7 else "seasonal"
            pattern = joined(pattern, _season(rest, start, length, name, context))
    return pattern


def _season(y: Floats, start: int, length: float, name: str, context: Context) -> Pattern | None:
    count, sentences = slots_in(length), []
    slots = slots_of(periods_covered(start, len(y)), length, count) % count
    profile = np.zeros(count)
    loans = context.lend(length, start + len(y) - 1) if context.lend else ()
    if loan := _best_of(loans, y, start, length):
        profile += loan.profile
        sentences.append(f"Its history is short, so the {name} pattern is that of {loan.lenders}.")
    shape = shape_of(y / np.exp(profile[slots[: len(y)]]), start, length)
    if shape and (weight := shape.trust) > FAINT:
        profile += weight * shape.profile
        sentences.append(
            "Its own first cycle refines that."
            if sentences
            else f"The {name} pattern rests on a single cycle, so it is less sure than usual."
        )
    if not sentences:
        return None
    factors = np.exp(profile)
    return Pattern((factors / factors.mean())[slots], tuple(sentences))


def _best_of(loans: Sequence[Loan], y: Floats, start: int, length: float) -> Loan | None:
    """The one whose lenders are most alike, and most like the series so far."""
    if not loans or (y < 0).any():
        return None
    found = slot_logs(y, start, length)
    if found is None or len(found[0]) < FEWEST_TO_JUDGE:
        return min(loans, key=lambda loan: loan.doubt)
    fitted = [_fitted(loan, *found) for loan in loans]
    return min(filter(None, fitted), key=lambda loan: loan.doubt, default=None)


def _fitted(loan: Loan, logs: Floats, slots: Ints) -> Loan | None:
    """As strong as the series' own changes suggest; None if they do not follow it."""
    own, lent = np.diff(logs), np.diff(loan.profile[slots % len(loan.profile)])
    own, lent = own - own.mean(), lent - lent.mean()
    shared, size = float(own @ lent), float(lent @ lent) + 1e-12
    noise = max(float(own @ own) - shared**2 / size, 0.0) / (len(own) - 2) + loan.doubt
    prior = noise / STRENGTH_SPREAD**2
    strength = min((shared + prior) / (size + prior), STRONGEST)
    if strength < WEAKEST:
        return None
    misfit = float(((own - strength * lent) ** 2).mean()) / 2
    return Loan(loan.lenders, strength * loan.profile, loan.doubt + misfit)
