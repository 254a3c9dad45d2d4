"""Exports that were edited in a spreadsheet, on their way back in."""

import csv
import io
from datetime import datetime

import openpyxl
import pytest

from fdss.workbench.imports.reasons import reason_meant
from fdss.workbench.models import Adjustment, Reason
from tests.fdss.conftest import month, towards_bound
from tests.fdss.workbench.exports.test_files import download

JANUARY = datetime(2025, 1, 1)


def edited(exported, edits, *, split_at=None):
    """With `split_at`, the rows from there on are moved to a second sheet."""
    workbook, saved = openpyxl.load_workbook(io.BytesIO(exported)), io.BytesIO()
    sheet = workbook.active
    header = [cell.value for cell in sheet[1]]
    for row, cells in edits.items():
        for name, value in cells.items():
            sheet.cell(row, header.index(name) + 1).value = value
    if split_at:
        workbook.copy_worksheet(sheet).delete_rows(2, split_at - 2)
        sheet.delete_rows(split_at, sheet.max_row)
    workbook.save(saved)
    return saved.getvalue()


def preview(person, cycle, data):
    return person.upload(data, f"/cycles/{cycle.pk}/import/adjustments/")


def apply(person, page, **data):
    return person.send(page.context["file"].get_absolute_url(), apply="", **data)


def outcomes(page):
    return sorted((one.key, one.period_name, one.outcome) for one in page.context["page"])


def test_an_edited_export_is_previewed_judged_on_every_sheet_and_undone_as_one(
    forecaster, cycle, task
):
    Reason.objects.get_or_create(name="Supply or capacity limit")
    kettle, why = task("Kettle").forecast, {"reason": "other", "note": "n"}
    mine, june = round(towards_bound(task("Kettle"), -0.5)), round(kettle.lo_80[5] + 1)
    edits = {2: {"final_forecast": mine} | why, 7: {"final_forecast": june, "reason": "suply"}}
    edits |= {
        8: {"final_forecast": 1} | why,
        14: {"final_forecast": 1} | why,
        20: {"series": "Nobody"},
    }
    page = preview(
        forecaster, cycle, edited(download(forecaster, cycle, "long.xlsx"), edits, split_at=8)
    )
    expected = [
        ("Kettle", "Jan 2025", "applied"),
        ("Kettle", "Jun 2025", "applied"),
        ("Nobody", "Jan 2025", "refused"),
        ("Parasol", "Jan 2025", "refused"),
        ("Toaster", "Jan 2025", "waiting"),
    ]
    assert (outcomes(page), page.context["file"].unchanged) == (expected, 19)
    assert "It takes its steps first" in page.text
    assert not Adjustment.objects.exists()

    assert outcomes(apply(forecaster, page)) == expected
    apply(forecaster, page)  # A second click.
    rows = forecaster.exported(cycle, "Kettle")
    assert [(float(row["final_forecast"]), row["reason"]) for row in rows[::5]] == [
        (mine, "Other"),
        (june, "Supply or capacity limit"),
    ]
    forecaster.send(page.context["file"].get_absolute_url(), undo="")
    assert [one.undone_by for one in Adjustment.objects.all()] == [forecaster.user] * 2
    assert (list(task("Kettle").final), task("Toaster").state.waiting) == (list(kettle.point), None)


def test_the_wide_workbook_gives_only_its_edited_cells_and_takes_one_reason(
    forecaster, cycle, task
):
    mine = round(towards_bound(task("Kettle"), -0.5))
    data = edited(download(forecaster, cycle, "wide.xlsx"), {2: {JANUARY: mine}})
    forecaster.send(f"{task('Toaster').get_absolute_url()}state/", causal_forces="decay")
    page = preview(forecaster, cycle, data)
    assert outcomes(page) == [("Kettle", "Jan 2025", "refused")]
    assert "It has no reason" in page.text
    apply(forecaster, page, reason=Reason.objects.first().pk)
    assert (task("Kettle").final[0], Adjustment.objects.get().period_count) == (mine, 1)


@pytest.mark.parametrize("date", ["{2}/{1}/{0}", "{1}/{2}/{0}"])
def test_a_csv_that_excel_has_rounded_and_redated_gives_only_its_edits(
    forecaster, cycle, task, date
):
    header, *rows = csv.reader(
        io.StringIO(download(forecaster, cycle, "wide.csv").decode("utf-8-sig"))
    )
    header[2:] = [date.format(*text.split("-")) for text in header[2:]]
    rows = [
        [*row[:2], *(f"{float(text):.10g}".replace(".", ",") for text in row[2:])] for row in rows
    ]
    rows[0][3] = "5"
    data = "\n".join(";".join(row) for row in (header, *rows)).encode()
    page = apply(forecaster, preview(forecaster, cycle, data), reason=Reason.objects.first().pk)
    assert outcomes(page) == [("Kettle", "Feb 2025", "waiting")]


@pytest.mark.parametrize("name", ["long.xlsx", "wide.csv"])
def test_an_old_export_does_not_overwrite_a_colleague(forecaster, manager, cycle, task, name):
    old = download(forecaster, cycle, name)
    if name == "long.xlsx":
        old = edited(old, {2: {"final_forecast": 1_500}})
    manager.adjust(task("Kettle"), towards_bound(task("Kettle"), -0.5))
    page = apply(forecaster, preview(forecaster, cycle, old), reason=Reason.objects.first().pk)
    assert [(one.outcome, one.why[:7]) for one in page.context["page"]] == [("refused", "manager")]
    assert Adjustment.objects.count() == 1


def test_an_old_long_export_does_not_bring_back_an_old_system_forecast(
    forecaster, manager, cycle, task
):
    old = download(forecaster, cycle, "long.xlsx")
    manager.send(f"{task('Toaster').get_absolute_url()}state/", causal_forces="decay")
    assert outcomes(preview(forecaster, cycle, old)) == []


def test_last_cycles_export_is_refused(manager, cycle):
    old = download(manager, cycle, "wide.xlsx")
    second = manager.add_actuals(cycle, month("2025-01", Kettle=1_620, Toaster=790))
    assert "an export of an earlier cycle" in preview(manager, second, old).text


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("PROMO", 0),
        ("price increase", 0),
        ("promtion", 0),
        ("lost a customer", 1),
        ("other ", 3),
        ("or", None),
        ("weather", None),
    ],
)
def test_reasons_match_loosely(typed, meant):
    names = ["Promotion or price change", "Customer gained or lost", "Another method", "Other"]
    found = reason_meant(typed, [Reason(pk=at, name=name) for at, name in enumerate(names)])
    assert (found and found.pk) == meant


def test_an_import_can_state_the_forces_and_so_take_the_steps(forecaster, cycle, task):
    mine = round(towards_bound(task("Parasol"), -0.5))
    rows = f"Parasol,{mine},other,Rain,Decay\nSpare lid,-1,other,Rain,growth\n"
    page = preview(forecaster, cycle, f"series,2025-01,reason,note,causal_forces\n{rows}".encode())
    assert task("Parasol").inputs.stated == {}
    apply(forecaster, page)
    assert (task("Parasol").draft[0], task("Parasol").plan.steps_left) == (mine, ())
    assert task("Parasol").inputs.stated == {"causal_forces": "decay"}
    assert task("Spare lid").inputs.stated == {}  # Its number was refused.


def test_a_new_note_alone_leaves_the_number_with_its_author(forecaster, colleague, cycle, task):
    forecaster.change(task("Kettle"), 0, round(towards_bound(task("Kettle"), 0.5)), "Price", "Sale")
    data = edited(download(colleague, cycle, "long.xlsx"), {2: {"note": "Winter sale"}})
    apply(colleague, preview(colleague, cycle, data))
    row = colleague.exported(cycle, "Kettle")[0]
    assert (row["note"], row["adjusted_by"]) == ("Winter sale", "forecaster")


def test_a_colleagues_note_does_not_explain_a_new_number(forecaster, colleague, cycle, task):
    first, second = (round(towards_bound(task("Kettle"), share)) for share in (0.5, 0.9))
    forecaster.change(task("Kettle"), 0, first, "Price", "Sale")
    data = edited(download(colleague, cycle, "long.xlsx"), {2: {"final_forecast": second}})
    page = preview(colleague, cycle, data)
    assert "needs a note: say what you know. The note in the file is forecaster’s" in page.text
    apply(colleague, page, note="A larger sale")
    row = colleague.exported(cycle, "Kettle")[0]
    assert (row["note"], row["adjusted_by"]) == ("A larger sale", "colleague")


@pytest.mark.parametrize(("name", "column"), [("long", "final_forecast"), ("wide", JANUARY)])
def test_a_formula_without_its_result_is_refused(forecaster, cycle, name, column):
    data = edited(download(forecaster, cycle, f"{name}.xlsx"), {2: {column: "=1500*1.1"}})
    page = preview(forecaster, cycle, data)
    assert [(one.key, one.outcome) for one in page.context["page"]] == [("Kettle", "refused")]
    assert "a formula whose result is not in the file" in page.text
    assert page.context["file"].unchanged == 23


@pytest.mark.parametrize(("name", "column"), [("long", "final_forecast"), ("wide", JANUARY)])
def test_words_errors_and_percentages_are_refused_one_by_one(forecaster, cycle, name, column):
    typed = {2: {column: "+10%"}, 3: {column: "tbd"}, 4: {column: "#REF!"}}
    page = preview(forecaster, cycle, edited(download(forecaster, cycle, f"{name}.xlsx"), typed))
    assert [(one.outcome, one.why.split(".")[0]) for one in page.context["page"]] == [
        ("refused", "“+10%” is a percentage"),
        ("refused", "“tbd” is not a number"),
        ("refused", "“#REF!” is not a number"),
    ]
    assert page.context["file"].unchanged == 21
    assert "The system’s" not in page.text


def test_a_refused_cell_shows_its_period_and_the_number_in_force(forecaster, manager, cycle, task):
    old = download(forecaster, cycle, "wide.csv")
    manager.adjust(task("Kettle"), theirs := round(towards_bound(task("Kettle"), -0.5)))
    (line,) = preview(forecaster, cycle, old).context["page"]
    assert (line.outcome, line.period_name, line.before) == ("refused", "Jan 2025", theirs)


def test_an_old_wide_csv_gives_only_its_edits_after_the_system_forecast_changed(
    forecaster, manager, cycle, task
):
    old, before = download(forecaster, cycle, "wide.csv"), task("Kettle").final
    manager.send(f"{task('Kettle').get_absolute_url()}state/", causal_forces="decay")
    assert (task("Kettle").final != before).all()
    assert outcomes(preview(forecaster, cycle, old)) == []
    page = preview(forecaster, cycle, old.replace(repr(float(before[1])).encode(), b"5"))
    assert [(one.period_name, one.number) for one in page.context["page"]] == [("Feb 2025", 5)]
    assert "may be stale" not in page.text


def test_a_row_like_no_earlier_forecast_is_warned_of_once_the_forecast_has_changed(
    forecaster, cycle, task
):
    months = ",".join(f"2025-0{month}" for month in range(1, 7))
    data = f"series,{months}\nKettle,1,2,3,4,5,6\n".encode()
    assert "may be stale" not in preview(forecaster, cycle, data).text
    forecaster.send(f"{task('Kettle').get_absolute_url()}state/", causal_forces="decay")
    assert "may be stale. The system has forecast Kettle" in preview(forecaster, cycle, data).text


def test_cells_that_nobody_edited_in_an_old_long_export_are_unchanged(
    forecaster, manager, cycle, task
):
    low = task("Kettle").forecast.lo_80
    forecaster.adjust(task("Kettle"), round(low[0] + 1))
    old = download(forecaster, cycle, "long.csv")
    manager.adjust(task("Kettle"), round(low[0] + 9), round(low[1] + 1))
    assert task("Kettle").state.standing.period_count == 2
    page = preview(forecaster, cycle, old)
    assert (outcomes(page), page.context["file"].unchanged) == ([], 24)


def test_a_wide_csv_can_be_imported_again_after_it_was_undone(forecaster, cycle, task):
    mine, system = round(towards_bound(task("Kettle"), -0.5)), float(task("Kettle").final[0])
    data = download(forecaster, cycle, "wide.csv").replace(repr(system).encode(), b"%d" % mine)
    page = apply(forecaster, preview(forecaster, cycle, data), reason=Reason.objects.first().pk)
    forecaster.send(page.context["file"].get_absolute_url(), undo="")
    assert [one.number for one in preview(forecaster, cycle, data).context["page"]] == [mine]
