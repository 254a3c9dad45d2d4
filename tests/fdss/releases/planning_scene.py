"""A chain of stores through five cycles, with all that a planning team does."""

import numpy as np

from fdss.accounts.models import User
from fdss.accounts.tokens import issue_token
from fdss.forecasts.runs import confirm_upload
from fdss.jobs import threads
from fdss.series.models import Cycle
from fdss.series.naming import rename
from fdss.tables.options import ReadOptions
from fdss.workbench.products.changes import Launch, launch_product
from fdss.workbench.totals.group import Group, take_steps_for_total
from forecasting.knowledge import CausalForces
from tests.fdss.planning.test_events import NORTH, save
from tests.fdss.totals.stores import tasks_of

PRICES = [2, 3, 2, 2.5, 3] * 9


def sales(months, factor=1):
    lines = ["Region,Store,Product,Month,Units,Price"]
    for place, (region, store) in enumerate((("North", "Oslo"), ("South", "Rome"))):
        for level, product in ((400, "Tea"), (100, "Jam")):
            noise = np.random.default_rng([place, level]).normal(1, 0.04, len(PRICES))
            for at in months:
                units = factor * level * noise[at] * (1 + 0.2 * np.sin(at * np.pi / 6)) / PRICES[at]
                month = f"{2021 + at // 12}-{at % 12 + 1:02}"
                lines.append(f"{region},{store},{product},{month},{units:.0f},{PRICES[at]}")
    return "\n".join(lines) + "\n"


def plan_for_stores(admin, forecaster):
    upload = admin.upload(sales(range(32)).encode()).context["upload"]
    options = ReadOptions(value_column="Units", drivers=("Price",))
    settings = {"adding": "reconciled", "hierarchy": "region,product", "rules": "adaptive"}
    confirm_upload(upload, options, name="Stores", horizon=4, **settings)
    threads.wait_until_idle()
    cycle = Cycle.objects.latest("pk")
    dataset, token = cycle.dataset, {"Authorization": f"Bearer {issue_token(admin.user, 'Plan')}"}
    viewer = User.objects.create(username="viewer", role="viewer", issuer="https://a.example")
    dataset.members.add(forecaster.user, viewer)
    for at in range(32, 35):
        cycle = admin.add_actuals(cycle, sales([at]))

    admin.change_settings(dataset, carries_adjustments="")
    take_steps_for_total(Group(cycle, NORTH), CausalForces.UNKNOWN, by=admin.user)
    save(admin, cycle, region="North", name="Fair", start="2024-02", size=2, note="The winter fair")
    admin.take_the_steps(tasks_of(cycle)["Rome @ Tea"])
    save(
        forecaster, cycle, name="Show", start="2024-03", series="Rome @ Tea", size=-30, note="Shut"
    )
    admin.decide(cycle)
    save(admin, cycle, name="Strike", start="2022-03", series="Rome @ Jam")
    cycle = admin.add_actuals(cycle, sales([35]))

    pages = f"/cycles/{cycle.pk}/"
    restated = admin.preview_actuals(cycle, sales([35], factor=1.1))
    admin.send(restated.wsgi_request.get_full_path())
    plans = [{"series": "Rome @ Tea", "values": {"Price": {"2024-02": 2}}}]
    body = {"plans": plans, "note": "A price cut"}
    admin.post(f"/api/v1{pages}planned-values", body, "application/json", headers=token)
    threads.wait_until_idle()
    launch_product(
        cycle, Launch("Oslo @ Green", ["Oslo @ Tea"], cycle.origin + 2, "Listed"), by=admin.user
    )
    threads.wait_until_idle()
    rename(cycle, tasks_of(cycle)["Rome @ Jam"].series, "Rome @ Marmalade", by=admin.user)
    admin.upload(b"series,price\nOslo @ Tea,2.5\n", f"/datasets/{dataset.pk}/prices/")
    admin.upload(b"name,start\nSale,2024-03\n", f"{pages}events/import/")
    admin.upload(b"series,2024-03,reason\nRome @ Tea,150,Other\n", f"{pages}import/adjustments/")
    admin.send(f"{pages}benchmark/", levels="", **{"levels-horizon": 2, "levels-origins": 2})
    admin.post(f"/api/v1/datasets/{dataset.pk}/thin?keep=3", headers=token)
    threads.wait_until_idle()
