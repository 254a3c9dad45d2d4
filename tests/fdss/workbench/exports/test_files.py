import io
from datetime import datetime

import openpyxl
import pytest

from fdss.tables.options import ReadOptions
from fdss.tables.reader import read_file
from tests.fdss.conftest import towards_bound


def download(person, cycle, name):
    return person.get(f"/cycles/{cycle.pk}/export/{name}").getvalue()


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


def test_a_large_export_is_written_by_a_job_and_is_the_same_file(forecaster, cycle, monkeypatch):
    url = f"/cycles/{cycle.pk}/export/long.csv"
    at_once = b"".join(forecaster.get(url).streaming_content)
    monkeypatch.setattr("fdss.workbench.views.exports.MOST_AT_ONCE", 10)
    assert "Prepare the file" in forecaster.get(url).text
    ready = forecaster.send(url).context["progress"].job.result_url
    assert "Your file is ready" in forecaster.get(ready).text
    assert b"".join(forecaster.get(f"{ready}&fetch=1").streaming_content) == at_once


def test_the_wide_workbook_has_the_recent_history_and_number_formats(forecaster, cycle, task):
    sheet = openpyxl.load_workbook(io.BytesIO(download(forecaster, cycle, "wide.xlsx"))).active
    kettle = {heading.value: cell for heading, cell in zip(sheet[1], sheet[2], strict=True)}
    assert kettle["Actual Dec 2024"].value == task("Kettle").history.values[-1]
    assert kettle["Actual Jan 2024"].value == task("Kettle").history.values[-12]
    assert kettle[datetime(2025, 1, 1)].number_format == "#,##0"
