import io

import pandas as pd
import pytest

from fdss.jobs.models import Job
from fdss.workbench.models import Import
from fdss.workbench.views import exports
from tests.fdss.made_once import made_once
from tests.fdss.totals.stores import add_stores, stores_file, tasks_of


@pytest.fixture
@made_once
def stores(manager):
    """A product is named like a region, and one series is adjusted."""
    cycle = add_stores(manager, text=stores_file().replace("Jam", "North"))
    task = tasks_of(cycle)["Oslo @ Tea"]
    manager.take_the_steps(task)
    manager.adjust(tasks_of(cycle)["Oslo @ Tea"], round(task.forecast.point[0]) - 8, note="Why")
    return cycle


def test_levels_add_up_in_every_kind_of_export(manager, stores, monkeypatch):
    def fetch(file, level):
        data = io.BytesIO(
            manager.get(f"/cycles/{stores.pk}/export/{file}?level={level}").getvalue()
        )
        return pd.read_csv(data) if file.endswith("csv") else pd.read_excel(data, engine="openpyxl")

    for page in ("", "overview/", "grid/"):
        assert '<option value="Region/Store">' in manager.get(f"/cycles/{stores.pk}/{page}").text
    plain, whole = fetch("long.csv", ""), fetch("long.csv", "all")
    assert list(whole) == [*plain, "level"]
    series, numbers = whole[whole.level == "series"], ["system_forecast", "final_forecast"]
    assert series[numbers].equals(plain[numbers])
    assert (series.system_forecast != series.final_forecast).sum() == 1
    assert {"Total", "North (Region)", "North (Product)", "South @ Rome"} < set(whole.series)
    assert whole.level.nunique() == 6
    assert set(whole.method) == {"auto"}
    for level, rows in whole[whole.level != "series"].groupby("level"):
        by = [*(level.split("/") if level != "Total" else []), "period"]
        sums = series.groupby(by)[numbers].sum().to_numpy()
        assert rows.sort_values(by)[numbers].to_numpy() == pytest.approx(sums, rel=1e-14)
        assert (rows.lo_80 < rows.system_forecast).all()

    finals = series.pivot_table("final_forecast", "Region", "period", "sum").to_numpy()
    wide = fetch("wide.csv", "region")
    assert [*wide.columns[:2], *wide.series] == ["series", "Region", "North (Region)", "South"]
    assert wide.iloc[:, 2:-1].to_numpy() == pytest.approx(finals)
    book = fetch("wide.xlsx", "all").set_index("series")
    assert book["Actual Dec 2023"]["Total"] == book[book.level == "series"]["Actual Dec 2023"].sum()
    assert fetch("long.xlsx", "Total").final_forecast.to_numpy() == pytest.approx(
        finals.sum(axis=0)
    )
    assert "Region/Store" in manager.get(f"/cycles/{stores.pk}/export/long.csv?level=town").text

    monkeypatch.setattr(exports, "MOST_AT_ONCE", 0)
    manager.send(f"/cycles/{stores.pk}/export/wide.csv?level=Region")
    prepared = manager.get(f"{Job.objects.latest('pk').result_url}&fetch=1").getvalue()
    assert pd.read_csv(io.BytesIO(prepared)).equals(wide)


def test_an_edited_total_is_refused_on_import_and_an_untouched_one_is_no_edit(manager, stores):
    url, imports = f"/cycles/{stores.pk}/export/", f"/cycles/{stores.pk}/import/adjustments/"
    manager.upload(manager.get(f"{url}wide.xlsx?level=all").getvalue(), imports)
    assert (Import.objects.get().edits, Import.objects.get().unchanged) == ([], (8 + 13) * 4)

    rows = pd.read_csv(io.BytesIO(manager.get(f"{url}long.csv?level=all").getvalue()))
    rows.loc[rows.series == "South", "final_forecast"] *= 1.1
    lines = manager.upload(rows.to_csv(index=False).encode(), imports).context["page"]
    assert [(line.key, line.outcome) for line in lines] == [("South", "refused")] * 4
    assert "This is a total" in lines[0].why
