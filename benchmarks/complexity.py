"""Does the label separate the errors? Adya & Lusk's Tables 3 to 5, with automatic features."""

from collections.abc import Iterable

import numpy as np

from forecasting.backtesting import rolling_origins
from forecasting.competitions import Contest, competition
from forecasting.features.detection import describe
from forecasting.preparation.prepared import prepare
from scoring.label import Label
from scoring.paper import PAPER_RULES
from scoring.validation import NEEDED_METHODS, errors_of, pick, separation

TABLE_5 = {14: -25, 27: -20, 28: -30, 37: -40, 48: -20, 177: -25}
TABLE_5 |= {54: -5, 64: -5, 104: -5, 134: -5, 138: 0, 144: -10}
HOLT, AUTO = ("holt", "RAE", "all"), ("auto", "APE", "all")


def report(title: str, contests: Iterable[Contest], tests: Iterable[tuple[str, str, str]]) -> None:
    scores, errors = [], []
    for contest in contests:
        values, horizon = np.concatenate([contest.history, contest.actual]), len(contest.actual)
        (trial,) = rolling_origins(
            values, contest.frequency, horizon=horizon, origins=1, methods=NEEDED_METHODS
        )
        scores.append(PAPER_RULES.score(describe(trial.series)))
        errors.append(errors_of(trial))
    is_complex = np.array([score.label is Label.COMPLEX for score in scores])
    mean = np.mean([score.points for score in scores])
    print(f"{title}: {len(scores)} series, {is_complex.mean():.0%} complex, mean score {mean:.1f}")
    for test in tests:
        found = separation(pick(errors, *test), is_complex)
        print(
            f"    {' '.join(test):24} {found.complex_median:.3f} against {found.simple_median:.3f}"
            f", ratio {found.ratio:.2f}, p {found.p_value:.2g}"
        )


def table_5(yearly: list[Contest]) -> None:
    agree = 0
    for position, published in TABLE_5.items():
        contest = yearly[position - 1]
        ours = PAPER_RULES.score(describe(prepare(contest.history, contest.frequency)))
        agree += (ours.label is Label.COMPLEX) == (published < -10)
        print(f"    series {position}: paper {published}, ours {ours.points}")
    print(f"Table 5: {agree} of {len(TABLE_5)} labels agree")


def main() -> None:
    yearly = list(competition("M1", "yearly"))
    ends = ("first", "last")
    combined = [(method, "RAE", horizon) for method in ("combining_a", "rbf") for horizon in ends]
    plain = [(m, "RAE", horizon) for m in ("regression", "holt") for horizon in ("all", *ends)]
    report("Development", [c for c in yearly if c.position % 10 in (2, 3, 5, 6)], combined)
    report("Holdback", [c for c in yearly if c.position % 10 in (4, 7, 8)], plain + combined)
    table_5(yearly)
    for name in ("M1", "M3", "Tourism"):
        for group in ("yearly", "quarterly", "monthly"):
            report(f"{name} {group}", competition(name, group), [HOLT, AUTO])


if __name__ == "__main__":
    main()
