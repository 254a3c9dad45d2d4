"""What became of each effect in one series: what was found, assumed and left out."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from forecasting.effects.choice import TOO_WEAK, UNCLEAR
from forecasting.effects.columns import DRIVER, EVENT, HOLIDAY, Column
from forecasting.effects.events import column_of
from forecasting.effects.findings import NEVER_MOVED, Finding, findings_of
from forecasting.effects.holidays import holiday_block
from forecasting.effects.known import Event
from forecasting.effects.learning import NO_DATES
from forecasting.effects.sizes import Sizes

HOLIDAYS = "Holidays"
CROSSES_ZERO = "Known effects are percentages, and are left out because it often goes below zero."


def findings_for(sizes: Sizes) -> list[Finding]:
    scales = {name: sizes.scales[name] for name in sizes.context.known.drivers}
    found = findings_of(
        sizes.study.evidence, sizes.choice, sizes.study.means, scales, sizes.frequency
    )
    absent = scales.keys() - {one.name for one in found if one.kind == DRIVER}
    found += [Finding.unknown(name, DRIVER, "It has no values.") for name in sorted(absent)]
    if sizes.study.has_holidays:  # One that it has not seen is as in the dataset.
        ahead = sizes.spans(sizes.seen, sizes.frequency.year)
        coming = holiday_block(sizes.context.known.holidays, sizes.frequency, ahead).columns
        unseen = {column.name for column in coming} - {one.name for one in found}
        shared = (one for one in sizes.learned.findings if one.kind == HOLIDAY)
        found += [replace(one, cases=0, series=0) for one in shared if one.name in unseen]
    elif sizes.context.known.holidays:
        found.append(Finding.unknown(HOLIDAYS, HOLIDAY, NO_DATES))
    if not sizes.is_countable:
        return [Finding.unknown(one.name, one.kind, CROSSES_ZERO) for one in found]
    return found


def caveats_on(sizes: Sizes, horizon: int) -> Iterator[str]:
    """What was assumed, and what was left out."""
    if not sizes.is_countable:
        yield CROSSES_ZERO
        return
    known, drivers = sizes.context.known, {one.name: one for one in sizes.study.drivers}
    for name in known.drivers:
        if (column := Column(DRIVER, name)) in sizes.effects:
            yield from drivers[name].assumptions(horizon)
        else:
            yield f"“{name}” is left out: {_clause(_why_not(sizes, column, name in drivers))}"
    if known.holidays and not sizes.study.has_holidays:
        yield NO_DATES
    elif known.holidays and not any(
        column.kind == HOLIDAY for column in (*sizes.effects, *sizes.learned.shared)
    ):
        whys = (why for one, why in sizes.choice.reasons.items() if one.kind == HOLIDAY)
        yield f"Holidays are left out: {_clause(next(whys, UNCLEAR))}"
    if known.events:
        shares = sizes.shares(sizes.spans(sizes.seen, horizon))[0]
        for event in (known.events[at] for at in np.flatnonzero(shares.any(axis=1)).tolist()):
            yield from _caveat_on(sizes, event)


def _caveat_on(sizes: Sizes, event: Event) -> Iterator[str]:
    if column_of(event) in sizes.effects:
        if event.stated is not None:
            yield f"“{event.name}” has precedents, which are used instead of its stated size."
        return
    is_weak = sizes.choice.reasons.get(column_of(event)) == TOO_WEAK or any(
        (one.kind, one.name, one.why) == (EVENT, column_of(event).name, TOO_WEAK)
        for one in sizes.learned.findings
    )
    lack = "no clear precedent" if is_weak else "no precedent"
    if event.stated is None:
        yield f"“{event.name}” is left out: it has {lack}, and no size is stated."
    else:
        yield f"“{event.name}” has {lack}, so its stated {event.stated:+.0%} is used."


def _why_not(sizes: Sizes, column: Column, is_given: bool) -> str:
    if not is_given:
        return "It has no values." if sizes.scales[column.name].unit else NEVER_MOVED
    evidence = sizes.study.evidence
    if not evidence.cases[evidence.columns.index(column)]:
        return NEVER_MOVED
    shared = (one.why for one in sizes.learned.findings if (one.kind, one.name) == column[:2])
    return sizes.choice.reasons.get(column) or next(shared, "") or UNCLEAR


def _clause(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]
