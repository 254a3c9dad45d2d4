import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from fdss.complexity.models import RuleSetVersion, Study
from fdss.complexity.rule_sets import built_in
from scoring.paper import PAPER_RULES
from tests.processes import SHOP_SALES

NEW_RULE = {"new_reason": "Under five years", "new_points": -40}
NEW_RULE |= {"feature_0": "observations", "operator_0": "is below", "value_0": "60"}


def copy_with(admin, **changes):
    url = f"/rules/{built_in().pk}/edit/"
    form = admin.get(url).context["form"]
    return admin.send(
        url, **{one.name: one.initial for one in form if one.initial is not None} | changes
    )


def study(admin, version, kind, source):
    admin.send(f"/rules/{version.pk}/studies/", kind=kind, source=source)
    return admin.get(Study.objects.first().get_absolute_url())


@pytest.fixture
def strict(admin):
    return copy_with(admin, **NEW_RULE).context["version"]


def test_a_copy_shows_its_differences_and_leaves_the_papers_rules_alone(admin):
    page = copy_with(admin, points_3=-30, on_1="", cutoff_monthly=-40, threshold_trend_t=3)
    assert len(page.context["differences"]) == 4
    assert "goes from −20 to −30 points" in page.text
    assert built_in().rule_set == PAPER_RULES


def test_a_new_rule_with_a_value_that_is_not_one_is_refused(admin):
    page = copy_with(admin, **NEW_RULE | {"value_0": "__import__('os')"})
    assert "observations takes a number" in page.text
    assert RuleSetVersion.objects.count() == 1


def test_a_preview_names_the_series_that_would_change_and_changes_none(admin, strict, cycle, task):
    found = study(admin, strict, "preview", cycle.dataset_id).context["found"]
    assert found["changed"] == [["Kettle", -5, -45, "complex"], ["Toaster", -5, -45, "complex"]]
    assert task("Kettle").label == "simple"


def test_activation_scores_open_cycles_again_and_can_be_rolled_back(admin, strict, cycle, task):
    admin.adjust(task("Kettle"), 1)
    admin.send("/rules/activate/", version=strict.pk)
    assert task("Kettle").label == "complex"
    assert task("Kettle").state.waiting.numbers[0] == 1
    admin.send("/rules/activate/", version="")
    assert task("Kettle").label == "simple"


def test_a_published_cycle_and_a_dataset_with_its_own_rules_keep_theirs(admin, strict, cycle):
    own, following = (admin.add_dataset(SHOP_SALES.read_bytes()) for _ in range(2))
    cycle.dataset.cycles.update(published_at=timezone.now())
    admin.send("/rules/activate/", version=built_in().pk, dataset=own.dataset_id)
    admin.send("/rules/activate/", version=strict.pk)
    assert [one.forecasts.filter(label="simple").count() for one in (cycle, own, following)] == [
        2,
        2,
        0,
    ]


def test_an_exported_rule_set_imports_as_the_same(admin, strict):
    exported = admin.get(f"/rules/{strict.pk}/export/").content
    imported = admin.send("/rules/", name="Back", file=SimpleUploadedFile("x.json", exported))
    assert imported.context["version"].rule_set == strict.rule_set


def test_validation_on_a_competition_finds_larger_errors_in_complex_series(admin):
    tests = study(admin, built_in(), "validate", "M1 yearly").context["found"]["tests"]
    (holt,) = (
        t for t in tests if (t["method"], t["measure"], t["horizon"]) == ("holt", "RAE", "all")
    )
    assert holt["complex_count"] + holt["simple_count"] == 181
    assert holt["complex_median"] > holt["simple_median"]
    assert holt["p_value"] < 0.05


def test_weights_are_suggested_only_with_enough_series_and_the_admin_decides(admin, cycle):
    assert "Too little data" in study(admin, built_in(), "suggest", cycle.dataset_id).text
    page = study(admin, built_in(), "suggest", "M1 quarterly")
    assert RuleSetVersion.objects.count() == 1
    saved = admin.send(f"{page.context['study'].get_absolute_url()}adopt/").context["version"]
    assert saved.rule_set != PAPER_RULES
    assert all(rule.points % 5 == 0 for rule in saved.rule_set.rules)
