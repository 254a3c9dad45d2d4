import csv
import io
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fdss.command.main import main
from scoring.adaptive import ADAPTIVE_RULES
from scoring.exchange import to_json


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


def test_rules_chooses_the_set_by_name_or_from_a_file(tmp_path, capsys):
    noise = np.random.default_rng(0).lognormal(4, np.linspace(0.3, 0.9, 30), (36, 30))
    months = pd.date_range("2020-01", periods=36, freq="MS", name="month")
    pd.DataFrame(noise, months).add_prefix("s").to_csv(sales := tmp_path / "sales.csv")
    (tmp_path / "half.json").write_text(json.dumps(to_json(replace(ADAPTIVE_RULES, share=0.5))))

    def labels(*words):
        assert main([words[0], str(sales), *words[1:]]) == 0
        return [row["label"] for row in csv.DictReader(io.StringIO(capsys.readouterr().out))]

    assert labels("score") == labels("score", "--rules", "paper")
    assert labels("score", "--rules", "adaptive").count("complex") == 10
    assert labels("score", "--rules", str(tmp_path / "half.json")).count("complex") == 15
    forecast = labels("forecast", "--horizon", "1", "--rules", "adaptive")
    assert forecast == labels("score", "--rules", "adaptive")
    main(["backtest", str(sales), "--horizon", "6", "--origins", "1", "--rules", "adaptive"])
    assert "The label tells hard series from easy ones" in capsys.readouterr().err
