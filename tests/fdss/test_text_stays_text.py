import pytest
from django.utils.html import escape

from fdss.series.models import Cycle
from fdss.workbench.task import task_of

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def marked(admin):
    """Two cycles in which a series, an attribute, the dataset, a file and a note are markup."""
    admin.user.name = MARKUP
    admin.user.save()
    history = f"series,{MARKUP},{','.join(map(str, range(2010, 2018)))}\n"
    history += f"{MARKUP},{MARKUP},100,103,98,101,99,102,97,150\nother,b,1,2,3,4,5,6,7,8\n"
    preview = admin.upload(history.encode(), name=f"{MARKUP}.csv")
    admin.send(f"{preview.context['upload'].get_absolute_url()}confirm/", name=MARKUP, horizon=3)
    cycle = Cycle.objects.get()
    task = task_of(cycle.histories.get(series__key=MARKUP))
    admin.take_the_steps(task)
    admin.adjust(task, 900, 900, note=MARKUP)
    waiting = admin.get(f"/cycles/{cycle.pk}/approvals/")
    made = task.history.adjustments.get()
    admin.send(f"/cycles/{cycle.pk}/approvals/{made.pk}/", decision="approve", comment=MARKUP)
    case = admin.send(
        f"/cycles/{cycle.pk}/exceptions/fall-1/{task.series.pk}/", action="comment", comment=MARKUP
    )
    actuals = f"series,2017,2018\n{MARKUP},151,100\n<b>,1,1\n"
    changes = admin.preview_actuals(cycle, actuals)
    admin.add_actuals(cycle, actuals)
    return task, [preview, waiting, case, changes]


def test_markup_is_escaped_on_every_page_that_shows_it(admin, marked):
    task, pages = marked
    within = ("", "exceptions/", "exceptions/?kind=adjusted", "approvals/", "group/")
    urls = [f"/cycles/{one.pk}/{page}" for one in Cycle.objects.all() for page in within]
    urls += [history.get_absolute_url() for history in task.series.histories.all()]
    urls += [
        f"/datasets/{task.cycle.dataset_id}/{page}/"
        for page in ("settings", "cycles", "value-added")
    ]
    for page in [*pages, *map(admin.get, [*urls, "/datasets/", "/jobs/", "/audit/", "/people/"])]:
        assert escape(MARKUP) in page.text
        assert "<img src=x" not in page.text, page.wsgi_request.path
    header = admin.get(f"/cycles/{task.cycle.pk}/export/long.csv").headers["Content-Disposition"]
    assert header == 'attachment; filename="img-srcx-onerroralert1-cycle-1-long.csv"'
