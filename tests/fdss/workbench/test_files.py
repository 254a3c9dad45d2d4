import io

import openpyxl
import pytest

from fdss.tables.options import ReadOptions
from fdss.tables.reader import read_file
from fdss.workbench.models import Adjustment
from tests.fdss.conftest import towards_bound


def download(person, cycle, name):
    return person.get(f"/cycles/{cycle.pk}/export/{name}").getvalue()


def edited(exported, edits):
    workbook, saved = openpyxl.load_workbook(io.BytesIO(exported)), io.BytesIO()
    header = [cell.value for cell in workbook.active[1]]
    for row, cells in edits.items():
        for name, value in cells.items():
            workbook.active.cell(row, header.index(name) + 1, value)
    workbook.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize("name", ["long.csv", "long.xlsx", "wide.csv", "wide.xlsx"])
def test_an_export_reads_back_as_the_final_forecasts(forecaster, cycle, task, tmp_path, name):
    forecaster.adjust(task("Kettle"), towards_bound(task("Kettle"), -0.5), note="=1+1")
    (tmp_path / name).write_bytes(download(forecaster, cycle, name))
    options = ReadOptions(value_column="final_forecast" if "long" in name else "")
    series = read_file(tmp_path / name, options).series
    assert [one.key for one in series] == ["Kettle", "Toaster", "Parasol", "Spare lid"]
    for one in series:
        assert (one.start, one.values) == (cycle.origin + 1, pytest.approx(task(one.key).final))


def test_peoples_text_is_never_a_formula(forecaster, cycle, task):
    forecaster.adjust(task("Kettle"), towards_bound(task("Kettle"), -0.5), note="=1+1")
    assert b",'=1+1," in download(forecaster, cycle, "long.csv")
    sheet = openpyxl.load_workbook(io.BytesIO(download(forecaster, cycle, "long.xlsx"))).active
    assert [cell.data_type for cell in sheet[2] if cell.value == "=1+1"] == ["s"]


def test_an_edited_export_goes_through_the_policy_line_by_line(forecaster, cycle, task):
    mine, why = round(towards_bound(task("Kettle"), -0.5)), {"reason": "other", "note": "n"}
    edits = {2: {"final_forecast": mine} | why, 8: {"final_forecast": 1} | why}
    edits |= {14: {"final_forecast": 1} | why, 20: {"series": "Nobody"}}
    data = edited(download(forecaster, cycle, "long.xlsx"), edits)
    page = forecaster.upload(data, f"/cycles/{cycle.pk}/import/adjustments/")
    results = [(one.line.row, one.outcome) for one in page.context["results"]]
    assert results == [(2, "applied"), (8, "waiting"), (14, "refused"), (20, "refused")]
    assert "First look at the features" in page.text
    assert (task("Kettle").final[0], page.context["counts"]["unchanged"]) == (mine, 20)


def test_an_old_export_overwrites_neither_a_colleague_nor_a_newer_system_forecast(
    forecaster, manager, cycle, task
):
    old = edited(download(forecaster, cycle, "long.xlsx"), {2: {"reason": "Other"}})
    manager.adjust(task("Kettle"), towards_bound(task("Kettle"), -0.5))
    manager.send(f"{task('Toaster').get_absolute_url()}state/", causal_forces="decay")
    page = forecaster.upload(old, f"/cycles/{cycle.pk}/import/adjustments/")
    assert [one.why[:20] for one in page.context["results"]] == ["manager changed this"]
    assert Adjustment.objects.count() == 1


def test_a_large_export_is_written_by_a_job_and_is_the_same_file(forecaster, cycle, monkeypatch):
    url = f"/cycles/{cycle.pk}/export/long.csv"
    at_once = b"".join(forecaster.get(url).streaming_content)
    monkeypatch.setattr("fdss.workbench.views.exports.MOST_AT_ONCE", 10)
    assert "Prepare the file" in forecaster.get(url).text
    ready = forecaster.send(url).context["progress"].job.result_url
    assert "Your file is ready" in forecaster.get(ready).text
    assert b"".join(forecaster.get(f"{ready}&fetch=1").streaming_content) == at_once
