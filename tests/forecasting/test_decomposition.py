import numpy as np
import pytest

from forecasting.decomposition import Verdict, decompose
from forecasting.decomposition_wording import Names, reasons
from forecasting.frequency import Frequency
from forecasting.knowledge import CausalForces, Knowledge

YEARS = np.arange(35.0)
VOLUME, RATE = 10 + 4 * YEARS, 50 * 0.94**YEARS  # Their product rises, peaks and falls.
NAMES = Names.of_rate("deaths", "traffic")


def split(total, volume, *forces):
    stated = tuple(Knowledge(CausalForces(one)) for one in forces)
    return decompose(total, volume, Frequency.YEARLY, horizon=5, stated=stated)


def test_steady_parts_with_opposite_forces_recompose_exactly_and_are_recommended():
    made = split((VOLUME * RATE)[:30], VOLUME[:30], "growth", "decay")
    assert made.recomposed == pytest.approx((VOLUME * RATE)[30:])
    assert made.verdict is Verdict.RECOMMENDED
    assert made.recomposed_errors == pytest.approx(0, abs=1e-9)


def test_a_part_whose_trend_runs_against_its_forces_stays_at_its_last_value():
    made = split(VOLUME * RATE, VOLUME, "growth", "growth")
    assert made.forecasts[2] == pytest.approx(RATE[-1])
    assert made.verdict is Verdict.NOT_RECOMMENDED
    assert reasons(made, NAMES)[0] == (
        "The forces push both traffic and the ratio of deaths to traffic up. "
        "They do not conflict, so the split is not recommended."
    )


@pytest.mark.parametrize(
    ("forces", "named"),
    [
        (("unknown", "decay"), "traffic"),
        (("growth", "unknown"), "the ratio of deaths to traffic"),
        (("unknown", "unknown"), "traffic and on the ratio of deaths to traffic"),
    ],
)
def test_unknown_forces_earn_no_recommendation_though_both_tests_pass(forces, named):
    made = split(VOLUME * RATE, VOLUME, *forces)
    assert (made.more_accurate, made.steadier) == (True, True)
    assert made.verdict is Verdict.NOT_RECOMMENDED
    assert reasons(made, NAMES)[0].startswith(f"The forces on {named} are unknown")


def test_a_noisy_volume_under_a_steady_total_is_not_recommended():
    noisy = VOLUME * np.random.default_rng(1).lognormal(0, 0.2, len(YEARS))
    assert split(1000 + 10 * YEARS, noisy, "growth", "decay").verdict is Verdict.NOT_RECOMMENDED


def test_a_short_history_has_the_second_test_only():
    made = split((VOLUME * RATE)[:10], VOLUME[:10], "growth", "decay")
    assert (made.more_accurate, made.steadier, made.verdict) == (None, True, Verdict.PARTLY)


def test_the_units_change_neither_test():
    noise = np.random.default_rng(2).lognormal(0, 0.02, len(YEARS))
    one, other = (split(VOLUME * RATE * noise, VOLUME * k, "growth", "decay") for k in (1, 1e6))
    assert one.scatters == pytest.approx(other.scatters)
    assert one.recomposed == pytest.approx(other.recomposed)
