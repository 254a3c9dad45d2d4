import numpy as np
import pytest

from fdss.workbench.models import Judgment, Practice, Reason
from fdss.workbench.two_stage.judgments import ROUNDS


@pytest.fixture
def practice(forecaster):
    """On a straight line, 1,007 to 1,420, of which the last 24 values are to come."""
    return Practice.objects.create(by=forecaster.user, key="N1", values=1007.0 + 7 * np.arange(60))


def play(person, number, direction="up"):
    return person.send("/practice/", number=number, direction=direction, confidence=70, size=10)


def test_an_actual_reaches_the_browser_only_once_its_round_is_played(forecaster, practice):
    before = forecaster.get("/practice/").text
    assert "1252.0" in before
    assert not any(text in before for text in ("1259.0", "1,259"))
    after = play(forecaster, 1).text
    assert "1,259" in after
    assert not any(text in after for text in ("1266.0", "1,266"))


def test_a_round_gives_the_raw_and_the_discounted_estimate(forecaster, practice):
    play(forecaster, 1)
    made = Judgment.objects.get()
    assert (made.naive, made.raw, made.discounted) == pytest.approx((1252, 1262, 1256), abs=0.5)


def test_a_round_cannot_be_played_again_once_its_actual_is_known(forecaster, practice):
    play(forecaster, 1, "down")
    assert "played already" in play(forecaster, 1).text
    assert not Judgment.objects.get().was_right


def test_practice_ends_after_its_rounds_with_the_hit_rate(forecaster, practice):
    for number in range(1, ROUNDS + 1):
        page = play(forecaster, number, "up" if number % 4 else "down")
    assert "18 of 24 (75%)" in page.text
    assert "played already" in play(forecaster, ROUNDS + 1).text


def test_a_poor_record_discounts_the_next_estimate_further(forecaster, practice):
    for number in range(1, 6):
        play(forecaster, number, "down")
    latest = Judgment.objects.last()
    assert latest.discounted < latest.recalibrated <= latest.naive


def test_an_estimate_becomes_the_next_periods_adjustment_under_the_policy(forecaster, task):
    adopt = {"estimate": "raw", "seen": 0, "reason": Reason.objects.first().pk, "note": "Why"}
    for key in ("Kettle", "Parasol"):
        url = f"{task(key).get_absolute_url()}two-stage/"
        forecaster.send(url, direction="up", confidence=90, size=500)
        page = forecaster.send(url, **adopt)
    asked = task("Kettle").state.waiting
    assert (asked.numbers[0], asked.period_count) == (Judgment.objects.first().raw, 1)
    assert "step by step" in page.text
    assert not task("Parasol").history.adjustments.exists()


def test_a_size_in_percent_is_asked_for_in_units(forecaster, practice):
    page = forecaster.send("/practice/", number=1, direction="up", confidence=70, size="10%")
    assert "not as a percentage" in page.text
    assert not Judgment.objects.exists()
