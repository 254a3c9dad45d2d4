from fdss.series.models import Dataset
from fdss.series.samples import SAMPLES
from forecasting.hierarchy.levels import propose
from tests.fdss.workbench.decomposition.test_decompositions import FORCES, parts_until


def test_a_dataset_from_a_withdrawn_sample_opens_and_goes_on_with_files(manager):
    cycle = manager.add_dataset(parts_until(2019))
    Dataset.objects.update(sample="gb-road-deaths", precedent=None, read_options={})
    cycle.dataset.uploads.all().delete()
    series = cycle.histories.get(series__key="Deaths").get_absolute_url()
    cycles = f"/datasets/{cycle.dataset_id}/cycles/"
    assert "Verdict" in manager.send(f"{series}decompose/", volume_key="Traffic", **FORCES).text
    for url in ("/datasets/", cycle.get_absolute_url(), series, cycles):
        assert manager.get(url).status_code == 200
    assert "no held-back periods" in manager.send(f"/cycles/{cycle.pk}/advance/").text

    assert manager.add_actuals(cycle, parts_until(2020).decode()).number == 2
    assert "Take it back" in manager.get(cycles).text


def test_a_withdrawn_sample_cannot_be_loaded(forecaster):
    assert forecaster.post("/samples/gb-road-deaths/").status_code == 404
    assert "gb-road-deaths" not in forecaster.get("/datasets/").text


def test_the_retailer_is_the_same_each_time_and_has_young_ended_and_slow_products():
    sample = SAMPLES["retailer"]
    now, later = sample.histories(), sample.histories(revealed=12)
    origin = sample.timeline.period_of(sample.first_origin)
    for before, after in zip(now, later, strict=True):
        assert list(after.values[: len(before.values)]) == list(before.values)
    assert (len(now), max(one.end for one in later)) == (8 * 25, origin + 12)
    assert sum(len(one.values) < 12 for one in now) == 2 * 8  # One has yet to be launched.
    assert sum(one.end < origin - 12 for one in now) == 8
    assert 8 < sum((one.values == 0).mean() > 0.3 for one in now if one.values.any()) <= 24
    proposed = propose([one.attributes for one in now])
    assert list(map(list, proposed.dimensions)) == sample.settings["dimensions"]
