"""Every route and API operation, as each kind of visitor. A new one has to be listed here."""

import re
from functools import cache
from html.parser import HTMLParser
from http.cookies import SimpleCookie
from urllib.parse import urljoin, urlsplit

import pytest
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import URLResolver, get_resolver, resolve

from fdss.accounts.models import Token
from fdss.accounts.tokens import issue_token
from fdss.api.urls import api
from fdss.complexity.models import RuleSetVersion, Study
from fdss.events.models import EventFile
from fdss.series.models import Upload
from fdss.workbench.models import Reason
from tests.fdss.conftest import Person

ADMINS = {"admin"}
MANAGERS = ADMINS | {"manager"}
OWNER = MANAGERS | {"forecaster"}  # Who added the dataset.
MEMBERS = OWNER | {"colleague"}
PEOPLE = MEMBERS | {"outsider"}
ANYONE = PEOPLE | {"anonymous"}
UPLOADER, STARTER = {"forecaster"}, {"forecaster", "admin"}

# Who gets past the door, by the route's name or the operation's. A pair is for GET and for POST.
ALLOWED = [
    (ANYONE, "accounts: setup sign-in sign-out ask-for-reset reset"),
    (ANYONE, "operations: health ready"),
    (ANYONE, "api: openapi-json"),
    (PEOPLE, ": home"),
    (PEOPLE, "accounts: password tokens"),
    (PEOPLE, "api: openapi-view list_datasets upload_history"),
    (PEOPLE, "forecasts: add-sample"),
    (PEOPLE, "jobs: jobs"),
    (PEOPLE, "series: datasets"),
    (PEOPLE, "workbench: practice start-practice"),
    (MEMBERS, ": dataset"),
    (MEMBERS, "api: get_dataset upload_actuals run_again export adjust take_a_step"),
    (MEMBERS, "api: list_scores list_forecasts list_exceptions list_adjustments"),
    (MEMBERS, "api: take_back"),
    (MEMBERS, "api: list_levels list_totals get_total take_total_steps preview_total_change"),
    (MEMBERS, "api: list_total_changes change_a_total undo_total_change"),
    (MEMBERS, "api: list_planned_values plan_values upload_planned_values"),
    (MEMBERS, "workbench: planned try-plan save-plan"),
    (UPLOADER, "workbench: planned-file"),
    (MEMBERS, "api: list_events add_event import_events change_event remove_event apply_effect"),
    (MEMBERS, "api: get_event_change get_holidays"),
    (OWNER, "api: choose_holidays set_fiscal_year"),
    (MEMBERS, "planning: events add-event events-upload events-file events-export"),
    (MEMBERS, "planning: event change-event remove-event event-outcome"),
    (MEMBERS, "forecasts: benchmark"),
    (MEMBERS, "planning: overview grid grid-save grid-advice grid-ticked grid-steps"),
    (MEMBERS, "review: complete take-back value-added-export"),
    (MEMBERS, "review: exceptions export case advance cycles value-added"),
    (MEMBERS, "workbench: worklist export group-total group-knowledge series layer two-stage"),
    (MEMBERS, "workbench: group-steps total-steps undo-total product products"),
    (MEMBERS, "planning: effects series-effects"),
    (MEMBERS, "workbench: lock selection-total"),
    (MEMBERS, "workbench: import-adjustments import import-knowledge decompose"),
    (MEMBERS, "workbench: adjust carry advice undo accept step state correct"),
    ((MEMBERS, MANAGERS), "review: threshold approvals"),
    ((MEMBERS, OWNER), "forecasts: settings prices"),
    (MANAGERS, "api: publish"),
    (MANAGERS, "review: decide decide-total mail backtest publish"),
    (OWNER, "series: delete"),
    (UPLOADER, "forecasts: confirm"),
    (UPLOADER, "review: actuals"),
    (UPLOADER, "series: preview discard"),
    (STARTER, "accounts: revoke-token"),
    (STARTER, "api: get_job"),
    (STARTER, "jobs: job cancel resume"),
    (ADMINS, "accounts: audit people add-person person"),
    (ADMINS, "complexity: rule-sets rule-set edit export start-study study adopt"),
    (ADMINS, "forecasts: activate"),
    (ADMINS, "guidance: policy"),
    (ADMINS, "review: thin"),
    (ADMINS, "api: thin_out"),
    (ADMINS, "workbench: reasons switch-reason"),
    (set(), "api: api-root"),
    (set(), "accounts: sso sso-return link"),  # Off by default; accounts/test_sso.py turns it on.
]
DOORS = {
    f"{app}:{name}": who if isinstance(who, tuple) else (who, who)
    for who, line in ALLOWED
    for app, names in [line.split(":")]
    for name in names.split()
}


# A viewer is a member who gets no further than reading. These are the exceptions, either way.
VIEWERS_POST = """
accounts:password accounts:tokens workbench:export api:preview_total_change
"""
VIEWERS_DO_NOT_GET = """
planning:add-event planning:change-event planning:events-upload planning:events-file
planning:grid-steps workbench:practice workbench:product workbench:two-stage workbench:decompose
workbench:group-steps workbench:group-knowledge workbench:import-adjustments workbench:import
workbench:import-knowledge
"""


def is_let_in(visitor, name, method):
    allowed = DOORS[name][method == "post"]
    if visitor != "viewer":
        return visitor in allowed
    if method == "get":
        return "colleague" in allowed and name not in VIEWERS_DO_NOT_GET.split()
    return "anonymous" in allowed or name in VIEWERS_POST.split()


def routes(patterns=None, prefix="/", app=""):
    for one in get_resolver().url_patterns if patterns is None else patterns:
        path = prefix + str(one.pattern)
        if isinstance(one, URLResolver):
            yield from routes(one.url_patterns, path, one.namespace or app)
        else:
            yield f"{app}:{one.name}", path


@cache
def api_paths():
    return api.get_openapi_schema()["paths"].values()


def requests_to_make():
    """Operations that share an address differ by their method."""
    methods = {one["summary"]: method for path in api_paths() for method, one in path.items()}
    for name, path in routes():
        method = methods.get(name.removeprefix("api:").replace("_", " ").title())
        for each in [method] if method else ["get", "post"]:
            yield name, path, each, bool(method)


def test_every_route_is_listed_here():
    assert {name for name, _ in routes()} == set(DOORS)
    operations = sum(map(len, api_paths()))
    assert sum(is_operation for *_, is_operation in requests_to_make()) == operations


@pytest.fixture
def address(admin, forecaster, cycle, task, settings):
    """A route's path, filled in with things that exist."""
    settings.SENDS_MAIL = True
    forecaster.adjust(task("Kettle"), 5)
    issue_token(forecaster.user, "Theirs")
    version = RuleSetVersion.objects.get()
    real = {
        "cycle_id": cycle.pk,
        "dataset_id": cycle.dataset_id,
        "series_id": task("Kettle").series.pk,
        "adjustment_id": task("Kettle").state.waiting.pk,
        "job_id": cycle.run_id,
        "upload_id": Upload.objects.get().pk,
        "version_id": version.pk,
        "study_id": Study.objects.create(
            kind="validate",
            version=version,
            baseline=version,
            cycle=cycle,
            job=cycle.run,
            result={"series": 0, "tested": 0, "tests": [], "rule_set": version.definition},
        ).pk,
        "import_id": cycle.imports.create(name="a", by=admin.user, edits=[], unchanged=0).pk,
        "change_id": cycle.total_changes.create(
            members=[],
            before=[1],
            amounts=[1],
            reason=Reason.objects.first(),
            by=admin.user,
            plan={},
            advice=[],
            series_count=0,
            state="rejected",
        ).pk,
        "event_id": cycle.dataset.events.create(
            name="Fair", kind="Fair", first_day=0, last_day=0, since=1, by=admin.user
        ).pk,
        "file_id": EventFile.objects.create(cycle=cycle, name="a", rows=[], by=admin.user).pk,
        "report_id": cycle.calendar_changes.create(by=admin.user).pk,
        "table": "series",
        "reason_id": Reason.objects.first().pk,
        "token_id": Token.objects.get().pk,
        "user_id": admin.user.pk,
        "exception": "fall-1",
        "layout": "long",
        "kind": "csv",
        "uidb64": "MQ",
        "token": "expired",
    }

    def address(path):
        named = real | {"name": "m1-yearly" if "samples" in path else "features"}
        return re.sub(r"<\w+:(\w+)>", lambda part: str(named[part[1]]), path)

    return address


BODIES = {
    "api:add_event": {"name": "Sale", "start": "2030-01"},
    "api:change_event": {"name": "Sale", "start": "2030-01"},
    "api:apply_effect": {},
    "api:choose_holidays": {},
    "api:set_fiscal_year": {"start": 1},
    "api:take_total_steps": {"total": "Total", "causal_forces": "growth"},
    "api:preview_total_change": {"total": "Total", "values": {}, "reason": "Other"},
    "api:change_a_total": {"total": "Total", "version": 0, "values": {}, "reason": "Other"},
    "api:adjust": {"series": "Toaster", "version": 0, "values": {}, "reason": "Other"},
    "api:plan_values": {"plans": [{"values": {}}]},
    "api:take_a_step": {"series": "Parasol", "step": "features"},
}


def send(client, method, url, name, token):
    """Whatever it changes is rolled back. The API gets a valid body, which it checks first."""
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    with transaction.atomic():
        if name in BODIES:
            response = getattr(client, method)(
                url, BODIES[name], "application/json", headers=headers
            )
        elif name == "api:take_back":
            response = client.post(f"{url}?edition=0", headers=headers)
        elif name in ("api:upload_actuals", "api:import_events", "api:upload_planned_values"):
            with open(__file__, "rb") as file:  # noqa: PTH123
                response = client.post(url, {"file": file}, headers=headers)
        else:
            response = getattr(client, method)(url, headers=headers)
        transaction.set_rollback(True)
    return response


@pytest.mark.parametrize("visitor", [*sorted(ANYONE), "viewer"])
def test_each_visitor_gets_through_the_doors_listed_and_no_others(visitor, address, request):
    if visitor in MEMBERS or visitor == "viewer":
        user = request.getfixturevalue(visitor).user
    else:
        user = Person("outsider", "manager").user if visitor == "outsider" else None
    token, wrong = user and issue_token(user, "Mine"), []
    client = Client()
    if user:
        client.force_login(user)
    signed_in = client.cookies.output(attrs=[], header="")
    for name, path, method, is_operation in requests_to_make():
        client.cookies = SimpleCookie("" if is_operation else signed_in)
        response = send(client, method, address(path), name, is_operation and token)
        status = response.status_code
        is_refused = status in (401, 403, 404) or "/sign-in/?next=" in response.get("Location", "")
        if name == "accounts:sign-out" or status == 405:
            continue
        if status >= 500 or is_refused == is_let_in(visitor, name, method):
            wrong.append((name, method, status))
    assert wrong == []


class Controls(HTMLParser):
    """Where a page's links lead, and where its buttons and fields would send something."""

    def __init__(self, page, url):
        super().__init__()
        self.url, self.target, self.found = url, None, set()
        self.feed(page.text)

    def handle_starttag(self, tag, attributes):
        has = dict(attributes)
        if tag == "form" and has.get("method") == "post":
            self.target = has.get("action", "")
        elif tag == "form":
            self.note("get", has.get("action"))
        if tag == "fieldset" and "disabled" in has:
            self.target = None
        sends = not ({"hidden", "disabled"} & set(has) or has.get("type") in ("hidden", "button"))
        if tag in ("button", "input", "select", "textarea") and sends:
            self.note(
                "post", has.get("formaction", self.target) if self.target is not None else None
            )
        self.note("post", has.get("hx-post"))
        self.note("get", has.get("hx-get", has.get("href") if tag == "a" else None))

    def handle_endtag(self, tag):
        if tag == "form":
            self.target = None

    def note(self, method, target):
        if target is not None:
            self.found.add((method, urljoin(self.url, target).partition("#")[0]))


def test_no_page_offers_a_viewer_what_would_be_refused(address, viewer, cycle, manager):
    cycle.dataset.owner = viewer.user  # Who added it, before they became a viewer.
    cycle.dataset.save()
    to_visit, wrong = {address(path) for name, path in routes() if "api:" not in name}, set()

    def inspect(url):
        with CaptureQueriesContext(connection) as queries:
            page = viewer.get(url)
        writes = [one["sql"] for one in queries if re.match("INSERT|UPDATE|DELETE", one["sql"])]
        assert [sql for sql in writes if "django_session" not in sql] == [], url
        if page.status_code != 200 or "text/html" not in page["Content-Type"]:
            return
        for method, target in Controls(page, url).found:
            name = resolve(urlsplit(target).path).view_name
            if not is_let_in("viewer", name if ":" in name else f":{name}", method):
                wrong.add((resolve(urlsplit(url).path).view_name, method, name))
            elif name in ("workbench:series", "workbench:layer"):
                yield urlsplit(target).path

    visited = set()
    while to_visit - visited:
        visited.add(url := min(to_visit - visited))
        to_visit.update(inspect(url))
    manager.decide(cycle)
    manager.publish(cycle)
    for url in visited:
        if "/series/" not in url:
            list(inspect(url))
    assert len(visited) > 50
    assert not wrong, "\n".join(map(str, sorted(wrong)))


def test_no_form_is_taken_without_its_csrf_token(admin, address):
    client = Client(enforce_csrf_checks=True)
    client.force_login(admin.user)
    pages = {address(path) for name, path in routes() if not name.startswith("api:")}
    assert {client.post(url).status_code for url in pages} == {403}


def test_a_browsers_session_does_not_open_the_api(admin):
    assert admin.get("/api/v1/datasets").status_code == 401


def test_no_page_has_or_allows_an_inline_script(admin, address):
    seen = 0
    for _, path in routes():
        page = admin.get(address(path))
        assert "default-src 'self';" in page.headers["Content-Security-Policy"]
        assert "script-src" not in page.headers["Content-Security-Policy"]
        if page.status_code == 200 and "text/html" in page.headers["Content-Type"]:
            seen += 1
            scripts = re.findall(r"<script[^>]*>", page.text)
            assert all('src="/static/' in tag or "application/json" in tag for tag in scripts), path
            assert not re.search(r"<[^>]+\son[a-z]+=", page.text), path
    assert seen > 25
