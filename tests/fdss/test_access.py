"""Every route, as each kind of visitor. A new route is covered without being named here."""

import re

import pytest
from django.test import Client
from django.urls import URLResolver, get_resolver

from fdss.complexity.models import RuleSetVersion
from fdss.series.models import Upload
from tests.fdss.conftest import Person

PUBLIC = ("/setup/", "/sign-in/", "/sign-out/")
ADMINS = ("/people/", "/audit/", "/rules/", "/studies/", "/policy/", "/reasons/")
MEMBERS = r"/(cycles|datasets|uploads|jobs)/\d"


def routes(patterns=None, prefix="/"):
    for one in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(one, URLResolver):
            yield from routes(one.url_patterns, prefix + str(one.pattern))
        else:
            yield prefix + str(one.pattern)


@pytest.fixture
def urls(cycle, task):
    real = {
        "cycle_id": cycle.pk,
        "dataset_id": cycle.dataset_id,
        "series_id": task("Kettle").series.pk,
        "job_id": cycle.run_id,
        "upload_id": Upload.objects.get().pk,
        "version_id": RuleSetVersion.objects.get().pk,
        "name": "features",
        "exception": "fall-1",
        "layout": "long",
        "kind": "csv",
    }
    return [re.sub(r"<\w+:(\w+)>", lambda part: str(real.get(part[1], 1)), one) for one in routes()]


def answers(client, url):
    return {client.get(url).status_code, client.post(url).status_code} - {405}


def test_a_visitor_who_is_not_signed_in_is_sent_to_sign_in(urls):
    for url in set(urls) - set(PUBLIC):
        for response in (Client().get(url), Client().post(url)):
            assert response.url.startswith("/sign-in/"), url


def test_a_dataset_does_not_exist_for_a_manager_outside_it(urls):
    outsider, private = (
        Person("outsider", "manager"),
        [url for url in urls if re.match(MEMBERS, url)],
    )
    assert len(private) > 25
    assert {url: answers(outsider, url) for url in private} == {url: {404} for url in private}


def test_administration_is_for_admins(urls, forecaster, manager):
    for url in (url for url in urls if url.startswith(ADMINS)):
        assert answers(forecaster, url) == answers(manager, url) == {403}, url


def test_no_page_fails_on_an_empty_request(urls, admin):
    for url in (url for url in urls if not url.endswith(("/delete/", "/sign-out/"))):
        assert max(answers(admin, url)) < 500, url


def test_a_forecaster_cannot_change_or_delete_a_dataset(cycle, forecaster):
    for action in ("settings", "delete"):
        assert forecaster.post(f"/datasets/{cycle.dataset_id}/{action}/").status_code == 403
