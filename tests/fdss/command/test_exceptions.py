import io

import numpy as np
import pandas as pd
import pytest

from fdss.command.main import main

CALM = [100, 103, 98, 101, 99, 102, 97, 100, 103, 99, 101]
SERIES = {"calm": [*CALM, 100], "flat": [5] * 12, "spike": [*CALM, 130], "dip": [*CALM, 70]}


@pytest.fixture
def ranked(tmp_path, capsys):
    pd.DataFrame(SERIES, index=pd.Index(range(2010, 2022), name="year")).to_csv(tmp_path / "s.csv")

    def ranked(*flags):
        assert main(["exceptions", str(tmp_path / "s.csv"), *flags]) == 0
        return pd.read_csv(io.StringIO(capsys.readouterr().out), index_col="series")

    return ranked


def test_the_most_alarming_comes_first_and_a_series_without_a_yardstick_last(ranked):
    falls = ranked()
    assert list(falls) == ["last", "forecast", "z", "flagged"]
    assert list(falls.index) == ["spike", "calm", "dip", "flat"]
    assert list(falls.flagged) == [True, False, False, False]
    assert list(ranked("--direction=up", "--step=2").index) == ["dip", "calm", "spike", "flat"]


def test_z_is_the_printed_forecasts_change_among_the_historys_changes(ranked):
    spike, changes = ranked("--rule=median").loc["spike"], np.diff(SERIES["spike"])
    assert spike.z == pytest.approx((spike.forecast - 130 - changes.mean()) / changes.std(ddof=1))
