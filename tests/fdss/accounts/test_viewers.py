"""A viewer is neither a manager nor a colleague who could decide. Their doors: test_access.py."""

from fdss.accounts.models import User
from fdss.series.access import managers_of, may_change, may_delete
from fdss.workbench.adjusting.deciders import why_not_decide
from fdss.workbench.models import TotalChange
from fdss.workbench.totals.changes import why_not_decide_on
from tests.fdss.conftest import towards_bound


def test_a_viewer_counts_for_nothing_where_someone_has_to_act(viewer, cycle, manager, task):
    dataset = cycle.dataset
    assert list(managers_of(dataset)) == [manager.user]
    settings = manager.get(f"/datasets/{dataset.pk}/settings/").text
    assert "As members, admin and manager can approve and publish." in settings
    case = manager.get(f"/cycles/{cycle.pk}/exceptions/fall-1/{task('Kettle').series.pk}/")
    assert viewer.user not in case.context["form"].fields["assignee"].queryset
    assert viewer.get(dataset.get_absolute_url()).url == f"/cycles/{cycle.pk}/overview/"

    User.objects.filter(pk=dataset.owner_id).update(role="viewer")
    owner = User.objects.get(pk=dataset.owner_id)
    assert (may_change(owner, dataset), may_delete(owner, dataset)) == (False, False)

    # With only viewers beside them, a manager works alone and decides on their own request.
    manager.adjust(task("Kettle"), towards_bound(task("Kettle"), -3), note="Why")
    assert why_not_decide(task("Kettle").state.waiting, manager.user) == ""
    assert why_not_decide_on(TotalChange(cycle=cycle, by=manager.user), manager.user) == ""

    # The script for editing a total fails on a page that has no cells.
    total = f"/cycles/{cycle.pk}/group/"
    assert ["data-grid" in one.get(total).text for one in (manager, viewer)] == [True, False]
