import pytest

from fdss.workbench.models import Adjustment, Reason

KEYS = ("Kettle", "Toaster", "Parasol", "Spare lid")


@pytest.fixture
def change(forecaster, cycle, task):
    def change(by, **data):
        total = sum(task(key).final[0] for key in KEYS) + by
        usual = {"p0": total, "seen": 0, "reason": Reason.objects.first().pk, "apply": ""}
        return forecaster.send(f"/cycles/{cycle.pk}/group/", **usual | data)

    return change


def test_a_change_is_spread_in_proportion_over_the_series_that_are_free(change, task):
    kettle, toaster, parasol = (task(key).final[0] for key in KEYS[:3])
    change(-30)
    assert task("Kettle").final[0] == pytest.approx(kettle - 30 * kettle / (kettle + toaster))
    assert task("Toaster").final[0] == pytest.approx(toaster - 30 * toaster / (kettle + toaster))
    assert task("Parasol").final[0] == parasol  # Its steps are not done.


def test_a_locked_series_stays_and_the_other_waits_if_that_takes_it_out_of_bounds(change, task):
    change(-300, lock=task("Toaster").series.pk)
    asked = Adjustment.objects.get()
    assert (asked.history.series.key, asked.state) == ("Kettle", "waiting")
    assert asked.numbers[0] == pytest.approx(asked.system[0] - 300)


@pytest.mark.parametrize(
    ("by", "data", "cause"),
    [
        (-1, {}, "too small"),
        (30, {}, "needs a note"),
        (-9_000, {}, "can fall by"),
        (-30, {"seen": 7}, "meanwhile"),
    ],
)
def test_a_forbidden_change_to_the_total_changes_no_series(change, by, data, cause):
    assert cause in change(by, **data).text
    assert not Adjustment.objects.exists()
