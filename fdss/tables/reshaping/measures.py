"""Which of several measures is the history, wherever in the sheet they are named."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from fdss.tables.columns.keys import KEY_JOINT
from fdss.tables.columns.words import Measure, measure_in
from fdss.tables.errors import AmbiguityError, Choice, ReadError
from fdss.tables.options import EVERY_MEASURE, ReadOptions
from fdss.tables.reading import Notes, SeriesData, quoted, some_of

UNLABELLED = "(no label)"


def are_measures(names: Sequence[str]) -> bool:
    """`Budget` beside `Premium` is a range of products, and beside `Actual` a measure."""
    kinds = [kind for name in names if (kind := measure_in(name))]
    has_history = Measure.ACTUAL in kinds or Measure.QUANTITY in kinds
    return has_history and len(kinds) > 1 and 2 * len(kinds) > len(names)


def chosen_measures(
    periods: Mapping[str, set[object]], options: ReadOptions, notes: Notes
) -> list[str]:
    """`periods` has, for each measure, those in which it has a column or a value."""
    names = sorted(periods, key=lambda name: (measure_in(name) or Measure.MONEY).value)
    notes.measures = names if len(names) > 1 else notes.measures
    chosen = _stated(names, options) or _plain(periods)
    if chosen is None:
        raise AmbiguityError(
            f"The file has {some_of(list(map(quoted, periods)))}. Which is the history?",
            f"Name it with --value-column: {some_of(names)}.",
            [
                *(Choice(name, {"value_column": name}) for name in names[:20]),
                Choice("All, each as a series of its own", {"value_column": EVERY_MEASURE}),
            ],
        )
    notes.settle(measure=chosen)
    if chosen not in periods:
        return list(periods)
    if others := [quoted(name) for name in periods if name != chosen]:
        kept = "" if chosen == UNLABELLED else f"{quoted(chosen)} is read as the history. "
        notes.say(f"{kept}Left out as not history: {some_of(others)}.")
    elif measure_in(chosen) is Measure.PLAN:
        notes.warn(f"All values are headed {quoted(chosen)}, and are read as history all the same.")
    return [chosen]


def side_by_side(series: list[SeriesData], measures: list[str]) -> list[SeriesData]:
    """In the file's order of names, with each name's measures together."""
    named: dict[tuple[str, ...], list[SeriesData]] = defaultdict(list)
    for one in series:
        named[tuple(part for part in one.key.split(KEY_JOINT) if part not in measures)].append(one)
    return [one for own in named.values() for one in own]


def _stated(names: list[str], options: ReadOptions) -> str | None:
    known = {EVERY_MEASURE: EVERY_MEASURE} | {name.casefold(): name for name in names}
    if not (wanted := options.value_column.strip().casefold()):
        usual = [*options.precedent.every("measure"), *options.precedent.every("value_column")]
        return next((known[one.casefold()] for one in usual if one.casefold() in known), None)
    if wanted not in known:
        raise ReadError(
            f"There is no measure {quoted(options.value_column)}. "
            f"There is {some_of(list(map(quoted, names)))}."
        )
    return known[wanted]


def _plain(periods: Mapping[str, set[object]]) -> str | None:
    """A plan that only starts where the history ends is no rival to it."""
    past = [name for name in periods if measure_in(name) is not Measure.PLAN]
    if len(periods) == 1:
        return next(iter(periods))
    if len(past) == 1 and not any(periods[past[0]] & periods[n] for n in periods if n not in past):
        return past[0]
    return None
