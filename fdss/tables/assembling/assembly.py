"""From observations to series: one value a period, with gaps kept as gaps."""

from dataclasses import replace

import numpy as np

from fdss.tables.assembling.derived import note_derived
from fdss.tables.assembling.final_zeros import without_final_zeros
from fdss.tables.assembling.observations import Observations
from fdss.tables.errors import AmbiguityError, Choice, ReadError
from fdss.tables.limits import MAX_CELLS, MAX_NAME, MAX_PERIODS
from fdss.tables.options import ReadOptions
from fdss.tables.reading import Notes, SeriesData, quoted, some_of
from fdss.tables.timeline import DAY, Timeline
from forecasting.arrays import Ints
from forecasting.frequency import Frequency


def assemble(found: Observations, options: ReadOptions, notes: Notes) -> list[SeriesData]:
    is_summed, zero_gaps = _is_summed(found, options), gaps_are_zero(found, options)
    found = without_final_zeros(_without_incomplete_ends(found, options, notes), options, notes)
    if not found.value.size:
        apart = " Planned values alone go under “Planned values”." * bool(options.precedent.drivers)
        raise ReadError(f"The table has no values in it.{apart}")
    first, last = _spans(found)
    present = first <= last
    if zero_gaps:
        last[present] = last.max()
        if options.count_rows:
            first[present] = first.min()
    lengths = np.where(present, last - first + 1, 0)
    _check_limits(found, first, lengths)

    offsets = np.concatenate([[0], np.cumsum(lengths)])
    slots = (offsets[:-1] - first)[found.series] + found.period
    counts = np.bincount(slots, minlength=offsets[-1])
    values = np.bincount(slots, found.value, minlength=offsets[-1]).astype(float, copy=False)
    if counts.max() > 1 and _combination(found, slots, counts, options, is_summed, notes) == "mean":
        values /= np.maximum(counts, 1)
    if not np.isfinite(values).all():
        raise ReadError("The values for one period add up to more than a number can hold.")
    if not zero_gaps:
        values[counts == 0] = np.nan
    elif empty := np.count_nonzero(counts == 0):
        notes.say(f"Periods with no value count as zero: there are {empty:,}.")

    starts, edges = first.tolist(), offsets.tolist()
    series = [
        SeriesData(*found.names[i], starts[i], values[edges[i] : edges[i + 1]])
        for i in np.flatnonzero(present).tolist()
    ]
    if blank := [quoted(found.names[i][0]) for i in np.flatnonzero(~present) if found.names[i][0]]:
        notes.warn(f"Left out for having no values: {some_of(blank)}.")
    if not zero_gaps and not counts.all():
        _note_gaps(series, found.periods.timeline, notes)
        if found.value.min() == 1 and not (found.value % 1).any():
            notes.warn(
                "The values are counts from 1 up, with never a 0, so a missing period may have "
                "sold nothing. If so, choose to read such periods as zero."
            )
    _note_stale(series, found.periods.timeline, notes)
    note_derived(series, notes)
    return series


def gaps_are_zero(found: Observations, options: ReadOptions) -> bool:
    """Nothing sold is a real zero in order lines. Elsewhere an absent period is unknown."""
    return options.gaps == "zero" if options.gaps else are_order_lines(found, options)


def are_order_lines(found: Observations, options: ReadOptions) -> bool:
    return found.order_lines or _is_summed(found, options)


def _is_summed(found: Observations, options: ReadOptions) -> bool:
    return options.count_rows or found.periods.moments is not None


def _spans(found: Observations) -> tuple[Ints, Ints]:
    first = np.full(len(found.names), found.period.max() + 1)
    last = np.full(len(found.names), found.period.min() - 1)
    np.minimum.at(first, found.series, found.period)
    np.maximum.at(last, found.series, found.period)
    return first, last


def _without_incomplete_ends(
    found: Observations, options: ReadOptions, notes: Notes
) -> Observations:
    """When days are summed into months, the file may start or stop in the middle of one."""
    periods, timeline = found.periods, found.periods.timeline
    if periods.moments is None:
        return found
    own = periods.own or Timeline(Frequency.DAILY)
    if own.frequency is timeline.frequency or timeline.frequency is Frequency.HOURLY:
        return found
    past = slice(None) if periods.planned is None else ~periods.planned
    covered = periods.covered or (periods.moments.min(), periods.moments[past].max())
    ends = own.periods_of(np.array(covered))
    edges = periods.numbers.min(), periods.numbers[past].max()
    beyond = timeline.periods_of(own.starts(ends + np.array([-1, 1])))
    for which, edge, outside in zip(("first", "last"), edges, beyond, strict=True):
        # A later file starts where the last one stopped, whenever its first order came.
        stored_to = [last for period, _, last in options.precedent.dates if period == edge]
        is_the_rest = bool(stored_to) and max(stored_to) < periods.moments.min()
        follows_on = which == "first" and (edge - 1 == options.precedent.last_period or is_the_rest)
        if outside != edge or follows_on:
            continue
        name = f"The {which} {timeline.frequency.unit}, {timeline.name(edge)}, is incomplete"
        if options.drop_incomplete:
            notes.say(f"{name} and is left out.")
            keep = found.period != edge
            kept = {
                name: getattr(found, name)[keep] for name in ("series", "period", "value", "row")
            }
            moment = None if found.moment is None else found.moment[keep]
            found = replace(found, **kept, moment=moment)
        else:
            notes.warn(f"{name}, so its sum may be too low. It can be left out.")
    return found


def _check_limits(found: Observations, first: Ints, lengths: Ints) -> None:
    for key, attributes in found.names:
        if len(name := max(key, "", *attributes, key=len)) > MAX_NAME:
            raise ReadError(f"The name {quoted(name)} is over the limit of {MAX_NAME} characters.")
    timeline, longest = found.periods.timeline, int(lengths.argmax())
    if lengths[longest] > MAX_PERIODS:
        start, end = first[longest], first[longest] + lengths[longest] - 1
        raise ReadError(
            f"{quoted(found.names[longest][0])} runs from {timeline.name(start)} to "
            f"{timeline.name(end)}: {lengths[longest]:,} periods, over the limit of "
            f"{MAX_PERIODS:,}. Is one of its dates wrong?"
        )
    if lengths.sum() > MAX_CELLS:
        raise ReadError(
            f"With gaps filled the series have {lengths.sum():,} values, over the limit of "
            f"{MAX_CELLS:,}. Split the file, or sum it into longer periods."
        )


def _combination(
    found: Observations,
    slots: Ints,
    counts: Ints,
    options: ReadOptions,
    is_summed: bool,
    notes: Notes,
) -> str:
    """How to combine several rows for one series and period."""
    timeline, repeated = found.periods.timeline, counts[slots] > 1
    how = options.duplicates or ("sum" if is_summed else "")
    if how in ("sum", "mean"):
        verb = "counted" if options.count_rows else "summed" if how == "sum" else "averaged"
        notes.say(f"Rows for the same series and {timeline.frequency.unit} are {verb}.")
        return how
    if not how and np.isin(found.period[repeated], found.periods.in_parts).all():
        names = some_of([timeline.name(one) for one in np.unique(found.period[repeated])])
        notes.say(f"The parts of a {timeline.frequency.unit} are added up: {names}.")
        return "sum"
    if (
        not how
        and counts.max() == 2
        and _is_clock_change(timeline, np.unique(found.period[repeated]))
    ):
        notes.say("The hour that comes twice when the clocks go back is averaged.")
        return "mean"
    at = int(repeated.argmax())
    rows = list(map(found.row_number, np.unique(found.row[slots == slots[at]])))
    others = np.count_nonzero(counts > 1) - 1
    fact = (
        f"{quoted(found.names[found.series[at]][0])} has more than one value for "
        f"{timeline.name(found.period[at])}, in row{'s' * (len(rows) > 1)} {some_of(rows)}"
        + (f", and {others:,} other periods repeat too." if others else ".")
    )
    if how == "refuse":
        raise ReadError(f"{fact} Remove the extra rows.")
    raise AmbiguityError(
        f"{fact} What should be done with them?",
        "Give --duplicates sum, mean or refuse.",
        [
            Choice("Add them up", {"duplicates": "sum"}),
            Choice("Take their average", {"duplicates": "mean"}),
            Choice("Stop: I will correct the file", {"duplicates": "refuse"}),
        ],
    )


def _is_clock_change(timeline: Timeline, periods: Ints) -> bool:
    """Only in the small hours of a Sunday in autumn, north or south, and once a year."""
    if not timeline.has_periods_of(Timeline(Frequency.HOURLY)):
        return False
    moments = timeline.starts(periods)
    months = Timeline(Frequency.MONTHLY).periods_of(moments) % 12 + 1
    is_sunday = (moments // DAY + 3) % 7 == 6
    fits = is_sunday & (periods % 24 <= 3) & np.isin(months, (3, 4, 9, 10, 11))
    return bool(fits.all() and (np.diff(periods) > 300 * 24).all())


def _note_gaps(series: list[SeriesData], timeline: Timeline, notes: Notes) -> None:
    gapped = [(one, gaps) for one in series if (gaps := np.flatnonzero(np.isnan(one.values))).size]
    listed = [
        f"{quoted(one.key)} lacks "
        + some_of([timeline.name(one.start + gap) for gap in gaps[:5]], len(gaps))
        for one, gaps in gapped[:3]
    ]
    if rest := len(gapped) - len(listed):
        listed.append(f"and {rest:,} more series have gaps")
    notes.warn(f"Missing periods are unknown, not zero: {'; '.join(listed)}.")


def _note_stale(series: list[SeriesData], timeline: Timeline, notes: Notes) -> None:
    latest = max(one.end for one in series)
    if stale := [one for one in series if one.end < latest]:
        names = [f"{quoted(one.key)} ({timeline.name(one.end)})" for one in stale[:5]]
        notes.warn(
            f"Stale, ending before {timeline.name(latest)}: {some_of(names, len(stale))}. "
            "What came after is unknown, not zero."
        )
