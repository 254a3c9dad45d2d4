import pandas as pd
import pytest

from fdss.guidance.track_record import Experience, TrackRecord, added, in_words, sums_of

PERSON = 7


def raised(series, total):
    """Each was raised from 100 to 108 and came in at 110, so its error fell from 10 to 2."""
    numbers = {"actual": 110.0, "naive": 100.0, "baseline": 100.0, "system": 100.0, "final": 108.0}
    about = {"cycle": 1, "decided": 1, "lead": 1, "label": "simple", "small": False}
    why = {"person": PERSON, "reason": 1, "total": total}
    return pd.DataFrame({"series": series, **numbers, **about, **why})


def record_of(*batches):
    return TrackRecord(added(sums_of(pd.concat(one, ignore_index=True)) for one in batches))


def test_a_change_to_a_total_is_one_change_however_its_series_are_batched():
    record = record_of([raised(range(30), total=4)], [raised(range(30, 45), total=4)])
    tally = record.of(scope="changed", person=PERSON)
    assert (tally.periods, tally.gain) == (45, pytest.approx(0.8))
    assert in_words(tally, "Your") == "Your 1 change cut the error by 80%, which may be chance."
    assert Experience(record, PERSON, (1, "Promotion")).of_changes("up") == ""


def test_changes_to_totals_count_beside_those_to_single_series():
    record = record_of([raised(range(8), 0), raised(range(20), 4), raised(range(20), 5)])
    assert (
        Experience(record, PERSON, (1, "Promotion")).of_changes("up")
        == "Your 10 upward changes for “Promotion” cut the error by 80%."
    )
