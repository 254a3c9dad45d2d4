import pytest

from fdss.command.main import main


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "sales.csv"
    path.write_text("series,period,value\n" + "".join(f"a,2024-0{m}-01,{m}\n" for m in range(1, 8)))
    return str(path)


def test_each_forecast_stands_beside_its_origin_and_its_actual(path, capsys):
    assert main(["backtest", path, "--horizon=1", "--origins=2", "--method=naive"]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "series,origin,period,forecast,actual",
        "a,2024-05-01,2024-06-01,5.0,6.0",
        "a,2024-06-01,2024-07-01,6.0,7.0",
    ]


def test_a_horizon_as_long_as_the_history_is_refused(path, capsys):
    assert main(["backtest", path, "--horizon=7", "--origins=1"]) == 2
    assert "shorter --horizon" in capsys.readouterr().err
