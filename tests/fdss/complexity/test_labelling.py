"""The adaptive rule set in a dataset."""

import numpy as np
import pandas as pd
import pytest

from fdss.complexity.models import RuleSetVersion, Score, Study
from fdss.complexity.rule_sets import ADAPTIVE, built_in
from fdss.series.models import Dataset


def noisy(spreads, months=37):
    values = np.random.default_rng(0).lognormal(4, spreads, (months, len(spreads)))
    index = pd.date_range("2020-01", periods=months, freq="MS", name="month")
    return pd.DataFrame(values, index).add_prefix("s")


@pytest.fixture
def table():
    return noisy(np.geomspace(0.1, 0.9, 30))


def labels(cycle):
    return list(cycle.forecasts.order_by("pk").values_list("label", flat=True))


def test_thirty_series_are_labelled_by_share_and_those_near_the_cut_keep_their_label(admin, table):
    first = admin.add_dataset(table[:-1].to_csv().encode())
    assert (first.complex_count, set(labels(first)[:12])) == (10, {"simple"})
    assert "does not clearly tell" not in admin.get(first.get_absolute_url()).text
    assert "The label tells hard series" in admin.get(f"/cycles/{first.pk}/benchmark/").text
    Score.objects.update(label="complex")
    second = admin.add_actuals(first, table[-1:].to_csv())
    assert second.complex_count == 12  # 33% and 8 points more.
    assert admin.get(second.get_absolute_url()).text.count("Kept from last cycle") == 2


def test_a_run_says_when_the_label_does_not_separate_the_errors(admin):
    cycle = admin.add_dataset(noisy(np.full(40, 0.4)).to_csv().encode())
    assert "does not clearly tell hard series from easy" in admin.get(cycle.get_absolute_url()).text


def test_a_dataset_with_the_papers_rules_is_offered_the_adaptive_ones(admin, table):
    cycle = admin.add_dataset(table.to_csv().encode())
    Dataset.objects.update(adapts=False)  # As 0.1.0 stored it.
    admin.send("/rules/activate/")
    assert labels(cycle).count("complex") > 20
    offer = admin.get(cycle.get_absolute_url()).context["adaptive"]
    admin.send("/rules/activate/", version=offer.pk, dataset=cycle.dataset_id)
    assert labels(cycle).count("complex") == 10
    assert admin.get(cycle.get_absolute_url()).context["adaptive"] is None


def test_the_share_is_edited_previewed_and_validated_on_sparse_data(admin):
    sales = np.random.default_rng(0).poisson(np.geomspace(0.15, 1.2, 40), (48, 40))
    index = pd.date_range("2020-01", periods=48, freq="MS", name="month")
    cycle = admin.add_dataset(pd.DataFrame(sales, index).add_prefix("s").to_csv().encode(), 12)
    url = f"{built_in(ADAPTIVE).get_absolute_url()}edit/"
    form = admin.get(url).context["form"]
    shown = {name: form[name].initial for name in form.fields if form[name].initial is not None}
    admin.send(url, **shown | {"share": 50})
    ours = RuleSetVersion.objects.exclude(by=None).get()
    for kind in ("preview", "validate"):
        admin.send(f"{ours.get_absolute_url()}studies/", kind=kind, source=cycle.dataset_id)
    validation, preview = (study.result for study in Study.objects.all())
    assert preview["complex"] == [13, 20]
    assert {one["complex_count"] for one in validation["tests"][15::3]} == {20}


def test_a_label_that_the_score_alone_would_not_give_has_its_reason_on_the_worklist(
    forecaster, cycle
):
    assert "Intermittent demand" in forecaster.get(cycle.get_absolute_url()).text
