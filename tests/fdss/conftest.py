"""A small team with one dataset, made through the real pages and the real embedded runner."""

import csv
import io
from functools import cached_property

import pytest
from django.contrib.contenttypes.management import create_contenttypes
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db.models.signals import post_migrate
from django.http import HttpResponse
from django.test import Client

from fdss.accounts.models import User
from fdss.jobs import threads
from fdss.series.models import Cycle
from fdss.workbench.models import Reason
from fdss.workbench.task import task_of
from tests.fdss.made_once import made_once
from tests.markup import collapsed
from tests.processes import SHOP_SALES


@pytest.fixture(autouse=True, scope="session")
def pages_read_as_in_a_browser():
    """A page's `text` has its whitespace collapsed. Its `content` is as it was sent."""

    @cached_property
    def text(response):
        sent = response.content.decode(response.charset)
        return collapsed(sent) if "text/html" in response.get("Content-Type", "") else sent

    text.__set_name__(HttpResponse, "text")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(HttpResponse, "text", text)
        yield


@pytest.fixture(autouse=True, scope="session")
def flushing_makes_no_permissions():
    """FDSS has roles instead, and Django would store hundreds of them after each test."""
    post_migrate.disconnect(dispatch_uid="django.contrib.auth.management.create_permissions")
    post_migrate.disconnect(create_contenttypes)


class Person(Client):
    """A signed-in browser that follows redirects and waits for background work."""

    def __init__(self, username, role, pk=None):
        super().__init__()
        self.user = User.objects.create(username=username, role=role, pk=pk)
        self.force_login(self.user)

    def send(self, url, **data):
        response = self.post(url, data)
        threads.wait_until_idle()
        return self.get(response.url, follow=True) if response.status_code == 302 else response

    def upload(self, content, url="/datasets/", name="sales.csv", **data):
        return self.send(url, file=SimpleUploadedFile(name, content), **data)

    def add_dataset(self, content, horizon=6, query=""):
        preview = self.upload(content).context["upload"].get_absolute_url()
        self.send(f"{preview}confirm/{query}", name="Shop", horizon=horizon)
        return Cycle.objects.order_by("pk").last()

    def publish(self, cycle):
        return self.send(f"/cycles/{cycle.pk}/publish/")

    def preview_actuals(self, cycle, text):
        return self.upload(text.encode(), f"/datasets/{cycle.dataset_id}/cycles/")

    def add_actuals(self, cycle, text, **data):
        """Publishes the cycle, and returns the dataset's latest."""
        self.publish(cycle)
        self.send(self.preview_actuals(cycle, text).wsgi_request.get_full_path(), **data)
        return cycle.dataset.cycles.latest("number")

    def adjust(self, task, *numbers, **data):
        cells = {f"p{step}": number for step, number in enumerate(numbers)}
        usual = {"seen": task.state.version, "reason": Reason.objects.first().pk}
        return self.send(f"{task.get_absolute_url()}adjust/", **usual | cells | data)

    def change(self, task, step, number, reason, note="Why"):
        """One cell of the grid, with the others as the page shows them."""
        form = self.get(task.get_absolute_url()).context["form"]
        shown = {name: form[name].initial or "" for name in form.fields}
        why, _ = Reason.objects.get_or_create(name=reason)
        typed = {f"p{step}": number, "reason": why.pk, "note": note, "seen": task.state.version}
        return self.send(f"{task.get_absolute_url()}adjust/", **shown | typed)

    def decide(self, cycle, decision="approve", comment=""):
        """On every waiting request."""
        ids = list(cycle.states.exclude(waiting=None).values_list("waiting", flat=True))
        url = f"/cycles/{cycle.pk}/approvals/"
        return self.send(url, request=ids, decision=decision, comment=comment)

    def exported(self, cycle, key):
        """A series' rows of the long export."""
        text = self.get(f"/cycles/{cycle.pk}/export/long.csv").getvalue().decode("utf-8-sig")
        return [row for row in csv.DictReader(io.StringIO(text)) if row["series"] == key]

    def change_settings(self, dataset, **changes):
        url = f"/datasets/{dataset.pk}/settings/"
        now = self.get(url).context["form"].initial
        now["members"] = [member.pk for member in now["members"]]
        return self.send(url, **now | changes)

    def take_the_steps(self, task, forces="unknown"):
        url = task.get_absolute_url()
        self.post(f"{url}steps/features/")
        self.post(f"{url}state/", {"causal_forces": forces})
        self.send(f"{url}steps/methods/")


@pytest.fixture
def admin(transactional_db):
    Reason.objects.all().delete()  # The migration's, which only a process's first test would have.
    Reason.objects.create(name="Other")
    yield Person("admin", "admin", pk=1_000_000)
    threads.wait_until_idle()


@pytest.fixture
def forecaster(admin):
    return Person("forecaster", "forecaster", pk=2_000_000)


@pytest.fixture
def manager(admin):
    return Person("manager", "manager", pk=3_000_000)


@pytest.fixture
@made_once
def cycle(forecaster, manager):
    """Kettle and Toaster are simple. Parasol is complex, and Spare lid intermittent."""
    cycle = forecaster.add_dataset(SHOP_SALES.read_bytes())
    cycle.dataset.members.add(manager.user)
    return cycle


@pytest.fixture
def colleague(cycle):
    """A second forecaster, who is a member of the dataset but did not add it."""
    person = Person("colleague", "forecaster")
    cycle.dataset.members.add(person.user)
    return person


@pytest.fixture
def viewer(cycle):
    """A member of the dataset who can only read."""
    person = Person("viewer", "viewer")
    cycle.dataset.members.add(person.user)
    return person


@pytest.fixture
def task(cycle):
    """A series' task as it is now."""
    return lambda key, within=cycle: task_of(within.histories.get(series__key=key))


def towards_bound(task, share, level=80):
    """The first period's forecast, moved this share of the way to a bound. Negative is down."""
    low, high = task.forecast.intervals[level]
    point = task.forecast.point[0]
    return float(point + abs(share) * ((high if share > 0 else low)[0] - point))


def month(period, **values):
    """New actuals for the shop, as a long file."""
    rows = (f"{key.replace('_', ' ')},{period},{value}\n" for key, value in values.items())
    return "Product,Month,Units\n" + "".join(rows)
