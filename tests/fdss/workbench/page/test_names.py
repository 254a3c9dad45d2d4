"""What the pages call a total, and how they word the remark on a label."""

from fdss.workbench.templatetags.labels import in_words
from scoring.rules import KEPT, TIED
from tests.fdss.totals.stores import add_stores, stores_file


def test_a_total_known_by_a_number_is_named_with_its_attribute(manager):
    cycle = add_stores(manager, text=stores_file().replace("South", "7"))

    def name(region):
        return manager.get(f"/cycles/{cycle.pk}/group/?by:Region={region}").context["group"].name

    assert (name("7"), name("North")) == ("Region: 7", "North")


def test_a_tied_score_is_explained_without_the_cut():
    assert in_words(TIED) == "borderline, so past errors decide"
    assert in_words(KEPT) == "kept from last cycle"
