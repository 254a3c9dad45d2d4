import io

import numpy as np
import pandas as pd
import pytest

from fdss.command.main import main

FLAGS = ["--total=total", "--by=volume", "--forces=growth,decay", "--horizon=10"]


def test_british_road_deaths_fall_when_recomposed_from_1967_as_in_the_paper(
    reference_data, tmp_path, capsys
):
    table = pd.read_csv(reference_data / "causal" / "gb_road_deaths.csv", index_col=0)
    table.loc[:1967].to_csv(path := tmp_path / "deaths.csv")
    assert main(["decompose", str(path), *FLAGS]) == 0
    printed = capsys.readouterr()
    made = pd.read_csv(io.StringIO(printed.out))
    assert list(made) == ["period", "direct", "recomposed"]
    assert made.period[0] == "1968-01-01"
    assert made.direct.is_monotonic_increasing
    assert made.recomposed.is_monotonic_decreasing
    assert np.abs(made.recomposed / table.total.loc[1968:1977].to_numpy() - 1).mean() <= 0.07
    assert "Verdict: " in printed.err


def test_a_total_that_is_about_to_peak_falls_when_recomposed(tmp_path, capsys):
    """(10 + 4t) × 0.94 ** t peaks at t = 13.7."""
    rows = (f"{2000 + t},{(10 + 4 * t) * 0.94**t},{10 + 4 * t}\n" for t in range(20))
    (path := tmp_path / "parts.csv").write_text("year,total,volume\n" + "".join(rows))
    assert main(["decompose", str(path), *FLAGS, "--until=2013"]) == 0
    printed = capsys.readouterr()
    made = pd.read_csv(io.StringIO(printed.out))
    assert list(made) == ["period", "direct", "recomposed"]
    assert made.direct.is_monotonic_increasing
    assert list(made.recomposed) == pytest.approx([(10 + 4 * t) * 0.94**t for t in range(14, 24)])
    assert "they push “volume” up, and the ratio of “total” to “volume” down" in printed.err
    assert "was a poor guide" in printed.err


def test_every_reference_file_decomposes(reference_data, capsys):
    for path in (reference_data / "causal").iterdir():
        assert main(["decompose", str(path), *FLAGS]) == 0
        first = capsys.readouterr().out.splitlines()[1]
        assert first.startswith(f"{pd.read_csv(path).year.max() + 1}-01-01,")


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({2004: "0"}, "“volume” is 0 in 2004"),
        ({2004: ""}, "“volume” has no value in 2004"),
        ({2011: ""}, "“volume” from 2000 to 2010"),
    ],
)
def test_a_volume_that_does_not_fit_is_named(tmp_path, capsys, cells, cause):
    rows = (f"{year},{year - 1990},{cells.get(year, 5)}\n" for year in range(2000, 2012))
    (path := tmp_path / "parts.csv").write_text("year,total,volume\n" + "".join(rows))
    assert main(["decompose", str(path), *FLAGS]) == 2
    assert cause in capsys.readouterr().err
