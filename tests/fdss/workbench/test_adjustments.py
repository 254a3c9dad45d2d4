import numpy as np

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
