"""The two built-in rule sets: the share complex, the ratio of errors, and how steady labels are.

With FDSS_REFERENCE_DATA set, also on demand data.
"""

import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from fdss.tables.options import ReadOptions
from fdss.tables.reader import read_file
from forecasting.arrays import Floats
from forecasting.backtesting import rolling_origins
from forecasting.competitions import competition
from forecasting.features.detection import describe
from forecasting.frequency import Frequency
from forecasting.preparation.prepared import prepare
from scoring.adaptive import ADAPTIVE_RULES, ADDED
from scoring.paper import PAPER_RULES, RULES
from scoring.rules import RuleSet
from scoring.validation import check_label

Dataset = tuple[str, list[Floats], Frequency, int]

RULE_SETS = {
    "paper": PAPER_RULES,
    "adaptive": ADAPTIVE_RULES,
    "share alone": replace(ADAPTIVE_RULES, rules=(*RULES, ADDED[-1])),
    "without 14 and 15": replace(ADAPTIVE_RULES, rules=(*RULES, ADDED[0], ADDED[-1])),
}
FILES = {
    "Car parts": ("demand/carparts.csv", ReadOptions()),
    "Norwegian makes": (
        "files/norway_car_sales_long.csv",
        ReadOptions(value_column="Quantity", duplicates="sum"),
    ),
    "Australian retail": ("planning/australian_retail.csv", ReadOptions()),
    "Zillow": ("files/zillow_sales_months_as_columns.csv", ReadOptions()),
}
MONTHS = 6


def datasets() -> Iterator[Dataset]:
    groups = [("M3 micro", "M3", "monthly"), ("M3 yearly", "M3", "yearly")]
    groups += [(f"Tourism {group}", "Tourism", group) for group in ("yearly", "monthly")]
    for title, source, group in groups:
        contests = list(competition(source, group))[: 474 if title == "M3 micro" else None]
        values = [np.concatenate([one.history, one.actual]) for one in contests]
        yield title, values, Frequency(group), len(contests[0].actual)
    if folder := os.environ.get("FDSS_REFERENCE_DATA"):
        for title, (name, options) in FILES.items():
            series = read_file(Path(folder) / name, options).series
            yield (
                title,
                [one.values for one in series if len(one.values) > 24],
                Frequency.MONTHLY,
                12,
            )


def monthly_changes(rules: RuleSet, series: list[Floats]) -> list[float]:
    """The share of labels that change with each of the last months."""
    labels, changes = [None] * len(series), []
    for back in range(MONTHS, -1, -1):
        features = [describe(prepare(one[: len(one) - back], Frequency.MONTHLY)) for one in series]
        scale, before = rules.scale_of(features), labels
        labels = [
            rules.score(one, scale, last).label for one, last in zip(features, before, strict=True)
        ]
        changes.append(np.mean([a is not b for a, b in zip(labels, before, strict=True)]))
    return changes[1:]


def main() -> None:
    for title, series, frequency, horizon in datasets():
        trials = [
            trial
            for values in series
            for trial in rolling_origins(values, frequency, horizon=horizon, origins=1)
        ]
        print(f"{title}, {len(trials):,} series")
        for name, rules in RULE_SETS.items():
            found = check_label(rules, trials)
            line = f"    {name:18} {found.share_complex:4.0%} complex, ratio {found.ratio:.2f}"
            if frequency is Frequency.MONTHLY and name in ("paper", "adaptive"):
                changes = monthly_changes(rules, series)
                line += f", {np.mean(changes):.1%} change a month (at most {max(changes):.1%})"
            print(line)


if __name__ == "__main__":
    main()
