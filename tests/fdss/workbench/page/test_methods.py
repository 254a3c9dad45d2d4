from types import SimpleNamespace

import pytest
from django.template.loader import render_to_string

from fdss.display.charts import Chart
from fdss.workbench.page.layers import Alternative
from forecasting.methods.catalogue import METHODS


@pytest.mark.parametrize(
    ("template", "has_ticks"), [("layers/methods.html", True), ("steps/_methods.html", False)]
)
def test_a_method_has_the_same_error_in_the_step_and_in_the_layer(template, has_ticks):
    """It errs by 6 where the system errs by 5 and the naive forecast by 10."""
    record = SimpleNamespace(against_system=0.2, against_naive=-0.4)
    methods = [Alternative(METHODS["theta"], [7.0], 7.0, record)]
    context = {"alternatives": methods, "compared": methods, "lines": Chart([]), "editable": True}
    page = render_to_string(f"workbench/page/{template}", context)
    assert "+20%" in page
    assert "40%" not in page
    assert ("data-method" in page) == has_ticks
