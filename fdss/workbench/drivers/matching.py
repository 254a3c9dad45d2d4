"""Which series each row of planned values is for."""

from collections import defaultdict
from collections.abc import Sequence

from fdss.errors import InputError
from fdss.series.attributes import attributes_in
from fdss.series.models import Cycle
from fdss.tables.limits import MAX_CELLS
from fdss.tables.lists.plans import PlanRows
from fdss.tables.precedent import Precedent
from fdss.tables.reading import Notes, quoted, some_of
from forecasting.context import MAX_HORIZON

Asked = dict[int, dict[str, dict[int, float]]]  # By history, driver and period.
KEY = "series"


def asked_of_each(cycle: Cycle, rows: Sequence[PlanRows], notes: Notes) -> Asked:
    """Where rows overlap, those for the fewest series hold."""
    every, index = _index(cycle)
    matched, unknown = [], []
    for one in rows:
        ids = every
        for heading, value in one.narrowing:
            if (by_value := index.get(_folded(heading))) is None:
                drivers = some_of(list(map(quoted, cycle.drivers)))
                raise InputError(
                    f"{quoted(heading)} is neither an attribute of these series nor a driver. "
                    f"The drivers are {drivers}, and “series” names one series."
                )
            ids = ids & by_value.get(value, by_value.get(_folded(value), set()))
        if ids:
            matched.append((ids, _ahead(one, cycle, notes)))
        else:
            unknown.append(
                f"{quoted(', '.join(value for _, value in one.narrowing))} in {one.place}"
            )
    if not matched:
        raise InputError(f"No series of this dataset matches {some_of(unknown)}.")
    if unknown:
        notes.warn(f"Left out, as no series matches: {some_of(unknown)}.")
    if sum(len(ids) * sum(map(len, values.values())) for ids, values in matched) > MAX_CELLS // 4:
        raise InputError(f"That makes over {MAX_CELLS // 4:,} values. Plan fewer at a time.")
    asked: Asked = defaultdict(dict)
    for ids, values in sorted(matched, key=lambda pair: -len(pair[0])):
        for pk in ids:
            for name, own in values.items():
                asked[pk][name] = asked[pk][name] | own if name in asked[pk] else own
    return dict(asked)


def _index(cycle: Cycle) -> tuple[set[int], dict[str, dict[str, set[int]]]]:
    """All histories, and those for each heading and value. A value as written counts first."""
    histories = {
        row[0]: row[1:] for row in cycle.histories.values_list("series", "pk", "series__key")
    }
    pairs = [(pk, KEY, key) for pk, key in histories.values()]
    for series, name, value in (
        attributes_in(cycle).values_list("series", "name", "value").iterator()
    ):
        if series in histories and _folded(name) != KEY:
            pairs.append((histories[series][0], _folded(name), value))
    index: dict[str, dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
    for pk, name, value in pairs:
        index[name][value].add(pk)
    for by_value in index.values():
        written = dict(by_value)
        for value, ids in written.items():
            if _folded(value) not in written:
                by_value[_folded(value)] |= ids
    for names in Precedent.from_json(cycle.dataset.precedent or {}).every("series_columns"):
        if len(names) == 1:
            index.setdefault(_folded(names[0]), index[KEY])
    return {pk for pk, _ in histories.values()}, dict(index)


def _ahead(rows: PlanRows, cycle: Cycle, notes: Notes) -> dict[str, dict[int, float]]:
    ahead = range(cycle.origin + 1, cycle.origin + 1 + MAX_HORIZON)
    kept = {
        name: {period: value for period, value in values.items() if period in ahead}
        for name, values in rows.values.items()
    }
    periods = [period for values in rows.values.values() for period in values]
    past = f"Values up to {cycle.origin_name} are left out: they come with the actuals."
    far = f"Values over {MAX_HORIZON:,} periods ahead are left out. Is a date wrong?"
    for text, applies in (
        (past, any(period < ahead.start for period in periods)),
        (far, any(period >= ahead.stop for period in periods)),
    ):
        if applies and all(note.text != text for note in notes):
            notes.warn(text)
    return kept


def _folded(text: str) -> str:
    return " ".join(text.casefold().split())
