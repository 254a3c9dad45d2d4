import numpy as np
import pytest
from scipy.stats import linregress

from forecasting.features.evidence import evidence_for, overlay_for
from forecasting.frequency import Frequency
from forecasting.knowledge import Form, Knowledge
from forecasting.preparation.prepared import prepare


def yearly(values, **stated):
    return prepare(np.array(values, dtype=float), Frequency.YEARLY, knowledge=Knowledge(**stated))


def evidence_of(series):
    return {one.feature.name: one for one in evidence_for(series)}


@pytest.mark.parametrize("values", [[5], [0] * 20, [3, np.nan, -4], range(30)])
def test_all_fourteen_features_get_a_sentence_with_real_numbers(values):
    sentences = [one.sentence for one in evidence_for(yearly(values))]
    assert len(sentences) == 14
    assert not {"nan", "inf", "nan%", "inf%"} & set(" ".join(sentences).split())


def test_a_trend_is_worded_in_percent_or_in_units_by_its_form():
    growing, falling = yearly(100 * 1.1 ** np.arange(20)), yearly(range(200, 0, -10))
    assert "rises by 10.0% a year" in evidence_of(growing)["basic_trend"].sentence
    assert "falls by 10 a year" in evidence_of(falling)["basic_trend"].sentence


def test_a_clear_trend_shows_its_t_statistic_beside_the_threshold():
    values = [12, 15, 14, 18, 17, 21, 19, 24, 23, 25]
    line = linregress(range(10), values)
    found = evidence_of(yearly(values, functional_form=Form.ADDITIVE))["significant_trend"]
    assert (found.statistic, found.threshold) == pytest.approx((line.slope / line.stderr, 2))


def test_a_step_is_marked_at_its_place_in_the_given_values():
    series = yearly([10, 11] * 8 + [50, 51] * 5, relevant_from=4)
    assert evidence_of(series)["level_discontinuity"].span == (16, 16)


def test_only_what_a_person_said_is_shown_as_stated():
    series = yearly(range(20), cycles=True, overruled={"suspicious_pattern": True})
    stated = [name for name, one in evidence_of(series).items() if one.stated]
    assert stated == ["cycles", "suspicious_pattern"]


def test_the_overlay_lines_up_with_the_given_values():
    line = 100.0 + 10 * np.arange(20)
    values = line.copy()
    values[6], values[12] = np.nan, 900
    overlay = overlay_for(yearly(values, relevant_from=2, functional_form=Form.ADDITIVE))
    line[:2] = np.nan
    assert overlay.cleaned == pytest.approx(line, nan_ok=True)
    assert overlay.trend == pytest.approx(line, nan_ok=True)
