from fdss.accounts.models import AuditEvent
from fdss.complexity.models import Statement
from fdss.complexity.statements import stated_in


def test_a_flipped_label_is_explained_and_audited_and_can_be_taken_back(forecaster, task):
    url = f"{task('Kettle').get_absolute_url()}state/"
    page = forecaster.send(url, unstable_recent_trend="true", suspicious_pattern="true")
    assert "from simple to complex, as the score went from −5 to −35" in page.text
    assert "“The recent trend is unstable” now applies" in page.text
    assert "Kettle" in AuditEvent.objects.get(action="label changed").summary
    forecaster.send(url, unstable_recent_trend="")
    assert (task("Kettle").label, task("Kettle").forecast.points) == ("simple", -15)
    assert Statement.objects.count() == 3


def test_early_data_is_dropped_by_period(forecaster, task):
    forecaster.send(f"{task('Kettle').get_absolute_url()}state/", relevant_from="Jan 2023")
    assert task("Kettle").forecast.score.features.observations == 24


def test_a_statement_holds_in_later_cycles_but_not_in_earlier_ones(forecaster, cycle, task):
    kettle = task("Kettle")
    forecaster.send(f"{kettle.get_absolute_url()}state/", cycles="true")
    later = cycle.dataset.cycles.create(number=2, origin=cycle.origin + 1, horizon=6, size=0)
    Statement.objects.create(
        series=kettle.series, cycle=later, name="mean", value="5", by=forecaster.user
    )
    assert stated_in(later, [kettle.series.pk])[kettle.series.pk] == {"cycles": "true", "mean": "5"}
    assert task("Kettle").inputs.stated == {"cycles": "true"}


def test_a_filtered_group_is_stated_for_together(forecaster, cycle, task):
    forecaster.send(
        f"/cycles/{cycle.pk}/group/knowledge/?by:Category=Kitchen", causal_forces="growth"
    )
    forces = [
        task(key).forecast.score.features.causal_forces for key in ("Kettle", "Toaster", "Parasol")
    ]
    assert forces == ["growth", "growth", "unknown"]


def test_a_file_states_something_for_each_series_or_is_refused_whole(forecaster, cycle, task):
    url = f"/cycles/{cycle.pk}/import/knowledge/"
    good = b"Series;causal_forces;cycles\nKettle;Growth;\n"
    assert "Row 3: causal_forces takes" in forecaster.upload(good + b"Parasol;up;", url).text
    assert not Statement.objects.exists()
    forecaster.upload(good + b"Parasol;;yes", url)
    assert task("Kettle").forecast.points == 0
    assert task("Parasol").inputs.stated == {"cycles": "true"}
