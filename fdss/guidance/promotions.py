"""Advice on a change for a promotion: what like ones did, and what the forecast holds already."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fdss.display.numbers import format_number, format_ratio
from fdss.guidance.change import Change
from fdss.tables.reading import quoted, some_of
from forecasting.arrays import Floats
from forecasting.effects.columns import DRIVER
from forecasting.effects.findings import Finding


@dataclass(frozen=True)
class Promotions:
    held: Sequence[tuple[str, Floats]] = ()  # What each adds to the system forecast.
    alike: Sequence[Finding] = ()
    is_partial: bool = False  # `held` is of a total's largest series only.


NO_PROMOTIONS = Promotions()


def size_in_words(finding: Finding) -> str:
    size, low, high = (
        format_ratio(one, signed=True) for one in (finding.size, finding.low, finding.high)
    )
    cases = f"{finding.cases:,} case{'s' * (finding.cases != 1)}"
    series = f" in {finding.series:,} series" * (finding.series > 1)
    return f"{size} (likely {low} to {high}, from {cases}{series})"


def advice_on_promotions(change: Change, promotions: Promotions) -> Iterator[str]:
    """What moves the forecast against the change cannot be counted twice by it."""
    alike = {
        name: same
        for name, amounts in promotions.held
        if (same := amounts * (amounts * change.departure > 0)).any()
    }
    if alike:
        amounts = np.sum(list(alike.values()), axis=0)
        at = np.flatnonzero(amounts)
        when = change.periods[at[0]] if len(at) == 1 else f"{len(at)} of these periods"
        amount = f"{'+' * int(amounts.sum() > 0)}{format_number(amounts.sum())}"
        yield (
            f"The system forecast already holds {'at least ' * promotions.is_partial}{amount} for "
            f"{some_of(list(map(quoted, alike)))} in {when}. Your change comes on top of that, so "
            "check that it is not counted twice."
        )
    for finding in promotions.alike:
        name = quoted(finding.name)
        subject = (
            f"Periods with {name} on" if finding.kind == DRIVER else f"Events of the kind {name}"
        )
        yield f"{subject} changed demand by {size_in_words(finding)} in series like this."
