import numpy as np
import pytest

from forecasting.frequency import Frequency
from forecasting.knowledge import Form, Knowledge
from forecasting.preparation.prepared import prepare

YEARS = np.arange(30)


@pytest.mark.parametrize(
    ("values", "form"),
    [
        pytest.param(100 * 1.1**YEARS, Form.MULTIPLICATIVE, id="compound growth"),
        pytest.param(100.0 + 20 * YEARS, Form.ADDITIVE, id="straight line"),
        pytest.param(1.1**YEARS - 2, Form.ADDITIVE, id="negative values"),
    ],
)
def test_the_form_is_the_scale_on_which_changes_are_steady(values, form):
    assert prepare(values, Frequency.YEARLY).form is form


def test_a_stated_form_picks_the_scale():
    stated = Knowledge(functional_form=Form.ADDITIVE)
    assert not prepare(100 * 1.1**YEARS, Frequency.YEARLY, knowledge=stated).in_logs


def test_irrelevant_and_missing_values_are_not_observations():
    values = np.array([900, 800, 1, 2, np.nan, 4])
    series = prepare(values, Frequency.YEARLY, knowledge=Knowledge(relevant_from=2))
    assert (series.offset, series.observations) == (2, 3)
    assert series.filled * series.unit == pytest.approx([1, 2, 3, 4])


def test_the_season_is_put_back_in_step_with_the_history():
    series = prepare(np.resize([10.0, 20, 40, 30], 18), Frequency.QUARTERLY)
    level = np.full(4, series.adjusted[-1])
    assert series.reseasoned(level) * series.unit == pytest.approx([40, 30, 10, 20])


def test_a_series_without_values_is_refused():
    with pytest.raises(ValueError, match="no values"):
        prepare(np.full(3, np.nan), Frequency.YEARLY)
