"""0.1.0 stored a series' numbers whole with each change, under that change's reason.

A period belongs to the change that last altered it, which the chain of `replaces` shows.
"""

import math
from collections import defaultdict
from itertools import groupby
from typing import Any

import numpy as np
from django.apps.registry import Apps
from django.db import migrations
from django.db.models import F

Given = dict[int, tuple[float, dict[str, Any]]]  # By period: the number and its attribution.


def attribute(apps: Apps, _: object) -> None:
    apps.get_model("workbench", "TaskState").objects.update(own_since=F("version"))
    adjustments = apps.get_model("workbench", "Adjustment").objects
    for dataset in apps.get_model("series", "Dataset").objects.all():
        latest = dataset.cycles.order_by("number").last()
        rows = adjustments.filter(history__cycle__dataset=dataset).annotate(
            series=F("history__series"),
            cycle=F("history__cycle__number"),
            standing=F("history__state__standing"),
            waiting=F("history__state__waiting"),
        )
        in_order = list(rows.defer("plan", "advice", "system").order_by("series", "cycle", "pk"))
        for _, own in groupby(in_order, lambda one: one.series):
            _attribute_series(apps, list(own), latest)


def _attribute_series(apps: Apps, adjustments: list[Any], latest: Any) -> None:
    given: dict[int | None, Given] = defaultdict(dict)
    published: Given = {}
    for made in adjustments:
        given[made.pk] = _given(made, given[made.replaces_id], published)
        made.attributions = _as_json(given[made.pk])
        made.save(update_fields=["attributions"])
        if made.pk == made.standing and made.cycle < latest.number:
            published = published | given[made.pk]
    last, draft = adjustments[-1], {}
    if last.cycle == latest.number:
        draft = given[last.waiting or last.standing]
        if last.state == "rejected" and latest.published_at is None:
            states = apps.get_model("workbench", "TaskState").objects
            states.filter(pk=last.history_id).update(flag="rejected")
    ahead = {period: one for period, one in published.items() if period > latest.origin}
    if ahead and (history := latest.histories.filter(series=last.series).first()):
        periods = range(latest.origin + 1, max(ahead) + 1)
        apps.get_model("workbench", "Offer").objects.create(
            history=history,
            cycle=latest,
            numbers=np.array([ahead[one][0] if one in ahead else np.nan for one in periods]),
            attributions=_as_json(ahead),
            is_pending=any(one in ahead and one not in draft for one in periods[: latest.horizon]),
        )


def _given(made: Any, before: Given, published: Given) -> Given:
    approval = {"approved_by": made.decided_by_id if made.state == "approved" else None}
    own = {"reason": made.reason_id, "note": made.note, "by": made.by_id, "cycle": made.cycle}

    def has(earlier: Given, period: int, number: float) -> bool:
        return period in earlier and math.isclose(earlier[period][0], number, rel_tol=1e-12)

    given = {}
    for period, number in enumerate(made.numbers.tolist(), start=made.start):
        if has(before, period, number):
            given[period] = number, before[period][1]
        elif made.way == "carried" and has(published, period, number):
            given[period] = number, published[period][1] | approval
        elif not math.isnan(number):
            given[period] = number, own | approval
    return given


def _as_json(given: Given) -> list[dict[str, Any]]:
    periods = defaultdict(list)
    for period, (_, attribution) in sorted(given.items()):
        periods[tuple(attribution.items())].append(period)
    return [dict(pairs) | {"periods": own} for pairs, own in periods.items()]


class Migration(migrations.Migration):
    dependencies = [("workbench", "0003_attributions")]
    operations = [migrations.RunPython(attribute, migrations.RunPython.noop)]
