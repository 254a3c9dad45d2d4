"""Does the label separate the errors? Adya & Lusk's Tables 3 to 5, with automatic features."""

import time
from itertools import product

import numpy as np

from forecasting.arrays import Floats
from forecasting.features.detection import describe
from forecasting.frequency import Frequency
from forecasting.preparation.prepared import prepare
from scoring.label import Label
from scoring.paper import PAPER_RULES
from scoring.reference_series import COLLECTIONS, Collection
from scoring.rules import Score
from scoring.validation import HORIZONS, record_of, validate

Test = tuple[str, str, str]

TABLE_3 = list(product(("combining_a", "rbf"), ["RAE"], ("first", "last")))
TABLE_4 = list(product(("regression", "holt"), ["RAE"], HORIZONS)) + TABLE_3
TABLE_5 = {14: -25, 27: -20, 28: -30, 37: -40, 48: -20, 177: -25}
TABLE_5 |= {54: -5, 64: -5, 104: -5, 134: -5, 138: 0, 144: -10}
HEADLINE = [("holt", "RAE", "all"), ("auto", "APE", "all")]
TIMED_RUNS = 5_000


def score_of(values: Floats, frequency: Frequency) -> Score:
    return PAPER_RULES.score(describe(prepare(values, frequency)))


def report(collection: Collection, tests: list[Test]) -> None:
    made = (
        record_of(np.concatenate([one.history, one.actual]), one.frequency, horizon=len(one.actual))
        for one in collection.series()
    )
    records = [record for record in made if record]
    scores = [PAPER_RULES.score(record.features) for record in records]
    share = np.mean([score.label is Label.COMPLEX for score in scores])
    mean = np.mean([score.points for score in scores])
    print(f"{collection.title}: {len(scores)} series, {share:.0%} complex, mean score {mean:.1f}")
    results = validate(PAPER_RULES, records)
    for test in tests:
        found = results[test]
        print(
            f"    {' '.join(test):24} {found.complex_median:.3f} against {found.simple_median:.3f}"
            f", ratio {found.ratio:.2f}, p {found.p_value:.2g}"
        )


def table_5() -> None:
    agree = 0
    for contest in COLLECTIONS["holdback"].series():
        if (published := TABLE_5.get(contest.position)) is not None:
            ours = score_of(contest.history, contest.frequency)
            agree += (ours.label is Label.COMPLEX) == (published < ours.cutoff)
            print(f"    series {contest.position}: paper {published}, ours {ours.points}")
    print(f"Table 5: {agree} of {len(TABLE_5)} labels agree")


def speed() -> None:
    values = 100 + np.arange(100) + np.random.default_rng(0).normal(0, 5, 100)
    started = time.process_time()
    for _ in range(TIMED_RUNS):
        score_of(values, Frequency.MONTHLY)
    each = (time.process_time() - started) / TIMED_RUNS
    print(f"Preparing, describing and scoring 100 months: {each * 1e6:.0f} µs of CPU")


def main() -> None:
    tests = {"development": TABLE_3, "holdback": [*TABLE_4, HEADLINE[1]]}
    for name, collection in COLLECTIONS.items():
        report(collection, tests.get(name, HEADLINE))
    table_5()
    speed()


if __name__ == "__main__":
    main()
