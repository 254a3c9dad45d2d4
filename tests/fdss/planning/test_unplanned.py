"""A deal doubles sales of 100. The history ends in Dec 2023, and three months are forecast."""

import numpy as np
import pytest

from fdss.forecasts.runs import confirm_upload
from fdss.jobs import threads
from fdss.series.models import Cycle
from fdss.tables.options import ReadOptions
from tests.fdss.planning.test_overview import words


def add_deals(person, planned):
    random, rows = np.random.default_rng(3), ["store,month,units,deal"]
    for store in ("Oslo", "Bodø", "Rome"):
        for at, deal in enumerate(random.choice([0, 0, 1], 48)):
            units = 100 * (1 + deal) * random.normal(1, 0.02)
            rows.append(f"{store},{2020 + at // 12}-{at % 12 + 1:02},{units:.0f},{deal}")
        rows += [f"{store},2024-{month + 1:02},,0" for month in range(planned)]
    upload = person.upload("\n".join(rows).encode()).context["upload"]
    options = ReadOptions(value_column="units", drivers=("deal",))
    confirm_upload(upload, options, name="Juice", horizon=3, adding="bottom-up")
    threads.wait_until_idle()
    return Cycle.objects.get()


@pytest.mark.parametrize(("planned", "first"), [(0, "Jan 2024"), (2, "Mar 2024"), (3, None)])
def test_the_totals_say_from_when_no_promotion_is_planned(manager, planned, first):
    cycle = add_deals(manager, planned)
    for name in ("overview", "grid", "planned"):
        page = words(manager.get(f"/cycles/{cycle.pk}/{name}/"))
        if first:
            assert f"“deal” from {first} on" in page
        else:
            assert "no planned value" not in page
