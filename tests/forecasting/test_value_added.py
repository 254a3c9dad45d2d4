import pandas as pd
import pytest

from forecasting.value_added import described, tallies


def points(*rows):
    frame = pd.DataFrame(rows, columns=["series", "actual", "naive", "system", "final"])
    return described(frame.assign(cycle=1))


def test_errors_are_shares_of_all_that_happened():
    both = points((1, 100, 50, 80, 90), (1, 300, 250, 320, 320))
    total = tallies(both)[()]
    assert total.wapes == pytest.approx([0.25, 0.1, 0.075])
    assert (total.gain, total.periods, total.forecasts) == (0.25, 2, 1)
    assert list(tallies(both, ["direction", "size"])) == [("", ""), ("up", "5% to 20%")]


def test_the_margin_is_a_t_interval_when_the_system_erred_alike_everywhere():
    rows = [(k, 100, 0, 110, 100 + error) for k, error in enumerate((3, 4, 5, 6, 7))]
    whole = tallies(points(*rows))[()]
    assert whole.margin == pytest.approx(2.776 * (2.5 / 5) ** 0.5 / 10, rel=1e-3)
    assert tallies(points(*rows[:2]))[()] + tallies(points(*rows[2:]))[()] == whole


def test_many_periods_of_one_series_make_no_clear_result():
    assert not tallies(points(*[(1, 100, 0, 110, 101)] * 50))[()].is_clear


def test_the_laboratorys_upward_changes_helped_and_its_downward_ones_did_not(reference_data):
    lab = pd.read_csv(reference_data / "adjustments" / "lab_adjustments.csv")
    lab = described(lab.assign(series=lab["case"], cycle=lab["participant"], naive=0))
    found = tallies(lab) | tallies(lab, ["direction"])
    expected = {(): (25.13, 10.84), ("up",): (32.74, 10.76), ("down",): (10.85, 10.97)}
    for group, wapes in expected.items():
        assert [100 * wape for wape in found[group].wapes[1:]] == pytest.approx(wapes, abs=0.005)
    assert (found["up",].periods, found["down",].periods) == (1930, 934)
