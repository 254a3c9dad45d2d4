"""What people have stated about series: forces, cycles, form, early data, overruled features."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from fdss.accounts.models import User
from fdss.complexity.models import Statement
from fdss.errors import InputError
from fdss.series.models import Cycle, History
from fdss.tables.parsing.periods import period_named
from fdss.tables.timeline import Timeline
from forecasting.knowledge import FEATURES, READINGS, Feature, Knowledge

RELEVANT_FROM = "relevant_from"  # A period, stored as its ISO text.
REVIVED = Feature("revived", "Still sold, however long absent", bool)
SUBJECTS = (*FEATURES, *READINGS, "mean", RELEVANT_FROM, REVIVED.name)
Stated = Mapping[str, str]


def stated_in(cycle: Cycle, series_ids: Sequence[int]) -> dict[int, dict[str, str]]:
    """What holds in this cycle, by series."""
    said = Statement.objects.filter(series__in=series_ids, cycle__number__lte=cycle.number)
    holding: dict[int, dict[str, str]] = defaultdict(dict)
    for series_id, name, value in said.order_by("pk").values_list("series", "name", "value"):
        if value:
            holding[series_id][name] = value
        else:
            holding[series_id].pop(name, None)
    return holding


def knowledge_of(history: History, stated: Stated) -> Knowledge:
    rest = {name: value for name, value in stated.items() if name != REVIVED.name}
    if stated.get(REVIVED.name) == "true":
        rest.setdefault("ended", "false")
    first = rest.pop(RELEVANT_FROM, None)
    skipped = period_named(first, history.cycle.dataset.timeline) - history.start if first else 0
    return Knowledge.from_text(rest, relevant_from=max(skipped, 0))


def normalised(stated: Stated, timeline: Timeline) -> dict[str, str]:
    """Checked, and in the one spelling that is stored. An empty value stays empty."""
    texts = {}
    for name, text in stated.items():
        try:
            if not text and name in SUBJECTS:
                texts[name] = ""
            elif name == RELEVANT_FROM:
                texts[name] = timeline.iso(period_named(text, timeline))
            elif name == REVIVED.name:
                texts[name] = str(REVIVED.parse(text)).lower()
            else:
                knowledge = Knowledge.from_text({name: text})
                value = knowledge.overruled.get(name, getattr(knowledge, name, None))
                texts[name] = str(value).lower()
        except ValueError as error:
            raise InputError(str(error)) from None
    return texts


def record_statements(
    cycle: Cycle, by_series: Mapping[int, Stated], *, by: User
) -> list[Statement]:
    """Stores only what differs from what holds already."""
    holding = stated_in(cycle, list(by_series))
    return Statement.objects.bulk_create(
        Statement(series_id=series_id, cycle=cycle, name=name, value=value, by=by)
        for series_id, stated in by_series.items()
        for name, value in stated.items()
        if value != holding[series_id].get(name, "")
    )
