import pytest
from django.test import Client

from fdss.accounts.models import User
from fdss.accounts.sso.settings import single_sign_on
from fdss.environment import Environment
from tests.provider import providing


@pytest.fixture(scope="package")
def running_provider():
    with providing() as provider:
        yield provider


@pytest.fixture
def configure(running_provider, settings, monkeypatch):
    def configure(**changes):
        for name, value in (running_provider.settings | changes).items():
            monkeypatch.setenv(name, value)
        settings.SSO = single_sign_on(Environment())

    return configure


@pytest.fixture
def provider(running_provider, configure, db):
    """FDSS has one local admin, and trusts this provider."""
    configure()
    User.objects.create_user("root", role="admin")
    return running_provider


@pytest.fixture
def sign_on(provider):
    """The whole way there and back. The last response's `client` is the browser."""

    def sign_on(subject, *groups, client=None, start="/sso/", **claims):
        client = client or Client()
        provider.knows(subject, **{"preferred_username": subject, "groups": groups} | claims)
        return client.get(provider.answers(client.get(start).url, sub=subject))

    return sign_on
