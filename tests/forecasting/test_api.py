import doctest
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from forecasting import forecast, forecast_frame


def test_the_examples_in_the_docs_run():
    page = Path(__file__).parents[2] / "docs" / "python.md"
    result = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert result.attempted
    assert not result.failed


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1], 0, "yearly"), "horizon"),
        (([1], 1, "often"), "no frequency"),
        (([np.nan], 1, "yearly"), "no values"),
        (([[1]], 1, "yearly"), "one dimension"),
    ],
)
def test_bad_input_is_refused_in_a_sentence(arguments, message):
    with pytest.raises(ValueError, match=message):
        forecast(*arguments)


def test_one_bad_series_does_not_stop_a_frame():
    frame = pd.DataFrame({"series": ["a", "a", "b"], "period": [1, 1, 1], "value": [1, 2, 3]})
    with pytest.warns(UserWarning, match="more than one row"):
        assert forecast_frame(frame, 1, "yearly")["series"].tolist() == ["b"]


def test_importing_the_engine_leaves_the_heavy_libraries_alone():
    program = "import sys, forecasting.api; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {"django", "fdss", "pandas", "scipy.stats", "scoring", "statsmodels"} & set(loaded)
