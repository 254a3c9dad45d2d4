import numpy as np
import pytest

from fdss.workbench.models import Adjustment, Reason
from tests.fdss.conftest import towards_bound


def test_undo_goes_back_one_adjustment_at_a_time_and_deletes_none(forecaster, task):
    first, second = (towards_bound(task("Kettle"), share) for share in (-0.5, -0.8))
    forecaster.adjust(task("Kettle"), first)
    forecaster.adjust(task("Kettle"), second)
    for expected in (first, task("Kettle").forecast.point[0]):
        forecaster.send(
            f"{task('Kettle').get_absolute_url()}undo/", seen=task("Kettle").state.version
        )
        assert task("Kettle").final[0] == expected
    assert Adjustment.objects.filter(undone_by=forecaster.user).count() == 2


def test_a_second_editor_is_told_of_the_first_instead_of_overwriting(forecaster, manager, task):
    opened = task("Kettle")
    first, second = (towards_bound(opened, share) for share in (-0.5, -0.8))
    forecaster.adjust(opened, first)
    assert "forecaster changed this forecast while" in manager.adjust(opened, second).text
    assert task("Kettle").final[0] == first


def test_an_adjustment_outlasts_a_new_system_forecast(forecaster, task):
    before, mine = task("Kettle").forecast.point, towards_bound(task("Kettle"), -0.5)
    forecaster.adjust(task("Kettle"), mine)
    forecaster.send(f"{task('Kettle').get_absolute_url()}state/", causal_forces="decay")
    assert task("Kettle").final[0] == mine
    assert task("Kettle").final[5] < before[5]
    np.testing.assert_array_equal(Adjustment.objects.get().system, before)


def test_a_cell_that_is_not_a_number_is_named(forecaster, task):
    assert "Feb 2025: “1,5” is not a number" in forecaster.adjust(task("Kettle"), "", "1,5").text


def test_a_retired_reason_is_no_longer_taken(admin, forecaster, task):
    admin.send("/reasons/", name="Weather")
    weather = Reason.objects.get(name="Weather")
    admin.send(f"/reasons/{weather.pk}/switch/")
    assert forecaster.adjust(task("Kettle"), 1, reason=weather.pk).status_code == 422


def test_a_reason_is_not_added_again_in_another_letter_case(admin):
    assert "“Other” is a reason already" in admin.send("/reasons/", name="OTHER").text
    assert not Reason.objects.filter(name="OTHER").exists()


def test_each_period_keeps_its_own_reason_note_and_author(forecaster, manager, cycle, task):
    kettle = task("Kettle").forecast
    forecaster.adjust(task("Kettle"), exact := towards_bound(task("Kettle"), 0.5), note="Sale")
    assert f'value="{exact:,.0f}"' in manager.get(task("Kettle").get_absolute_url()).text
    manager.change(task("Kettle"), 5, round(kettle.lo_80[5] + 1), "Supply", "Strike")
    rows = manager.exported(cycle, "Kettle")
    assert [(row["reason"], row["note"], row["adjusted_by"]) for row in rows] == [
        (Reason.objects.first().name, "Sale", "forecaster"),
        *[("", "", "")] * 4,
        ("Supply", "Strike", "manager"),
    ]
    assert task("Kettle").final[0] == exact


def test_sending_a_form_again_after_a_conflict_keeps_the_colleagues_periods(
    forecaster, manager, task
):
    opened, mine = task("Kettle"), round(towards_bound(task("Kettle"), -0.5))
    manager.change(opened, 5, theirs := round(opened.forecast.lo_80[5] + 1), "Supply")
    refused = forecaster.adjust(opened, mine, *[""] * 5, was="|" * 5)
    forecaster.send(f"{opened.get_absolute_url()}adjust/", **refused.context["form"].data.dict())
    assert (task("Kettle").final[0], task("Kettle").final[5]) == (mine, theirs)


@pytest.mark.parametrize(
    ("action", "data", "did"),
    [
        ("state", {"causal_forces": "growth"}, "stated something about"),
        (
            "correct",
            {"period": "2021-05", "kind": "one-off", "reason": "A fair"},
            "corrected the history of",
        ),
    ],
)
def test_a_colleagues_statement_or_correction_is_a_conflict_and_ones_own_is_not(
    forecaster, manager, task, action, data, did
):
    opened = task("Kettle")
    manager.send(f"{opened.get_absolute_url()}{action}/", **data)
    assert f"manager {did} this series while" in forecaster.adjust(opened, 5).text
    assert "while you were working" not in manager.adjust(opened, 5).text


def test_accepting_saves_what_was_typed_or_says_why_it_cannot(forecaster, task):
    url, mine = f"{task('Kettle').get_absolute_url()}accept/", towards_bound(task("Kettle"), -0.5)
    refused = forecaster.send(url, p0=mine, seen=0)
    assert ("Choose a reason" in refused.text, f'value="{mine}"' in refused.text) == (True, True)
    assert task("Kettle").state.status == "to-do"
    forecaster.send(url, p0=mine, seen=0, reason=Reason.objects.first().pk)
    assert task("Kettle").final[0] == mine


def test_a_negative_forecast_is_refused_unless_the_series_has_been_negative(forecaster, task):
    assert "has never been below zero" in forecaster.adjust(task("Kettle"), -50).text
    url = f"{task('Kettle').get_absolute_url()}correct/"
    forecaster.send(url, period="2021-01", kind="own", value=-3, reason="Returns")
    forecaster.take_the_steps(task("Kettle"), forces="growth")
    assert "below zero but for returns" in forecaster.adjust(task("Kettle"), -50).text
    for month in range(2, 8):
        forecaster.send(url, period=f"2021-0{month}", kind="own", value=-300, reason="A loss")
    forecaster.take_the_steps(task("Kettle"), forces="growth")
    forecaster.adjust(task("Kettle"), -50, note="A recall")
    assert task("Kettle").draft[0] == -50
