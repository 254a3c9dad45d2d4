import csv

import pytest

from fdss.command.main import main


@pytest.fixture
def sales(tmp_path):
    """Twenty years of 10% growth, and an item that sells every third year."""
    lines = [f"growing,{2000 + t},{100 * 1.1**t}" for t in range(20)]
    lines += [f"sparse,{2000 + t},{0 if t % 3 else 4}" for t in range(20)]
    path = tmp_path / "sales.csv"
    path.write_text("\n".join(["series,period,value", *lines]))
    return str(path)


@pytest.fixture
def score(sales, capsys):
    def run(*flags):
        assert main(["score", sales, *flags]) == 0
        return list(csv.DictReader(capsys.readouterr().out.splitlines()))

    return run


def test_steady_growth_loses_five_for_unknown_forces_and_gains_five_for_its_fit(score):
    growing, _ = score()
    assert list(growing.items())[:5] == [
        ("series", "growing"),
        ("score", "0"),
        ("label", "simple"),
        ("rules", "1 11"),
        ("causal_forces", "unknown"),
    ]


def test_sparse_demand_is_complex(score):
    _, sparse = score()
    assert (sparse["label"], sparse["intermittent"]) == ("complex", "true")


def test_stated_forces_and_an_overruled_feature_change_the_score(score):
    growing, _ = score("--set", "causal_forces=decay", "--set", "level_discontinuity=true")
    assert (growing["score"], growing["label"], growing["rules"]) == ("-15", "complex", "2 6 11")


def test_early_data_is_dropped_by_period(score):
    growing, _ = score("--set", "relevant_from=2010")
    assert (growing["observations"], growing["rules"]) == ("10", "1 11 12")


@pytest.mark.parametrize(
    ("pair", "remedy"), [("cycles", "NAME=VALUE"), ("causal_forces=up", "growth, decay")]
)
def test_a_bad_statement_exits_two_with_a_remedy(sales, capsys, pair, remedy):
    assert main(["score", sales, "--set", pair]) == 2
    assert remedy in capsys.readouterr().err
