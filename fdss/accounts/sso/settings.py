"""How single sign-on is configured. It is off until an issuer is named."""

from dataclasses import dataclass, field
from datetime import timedelta
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from fdss.environment import Environment


@dataclass(frozen=True, kw_only=True)
class SingleSignOn:
    issuer: str
    client_id: str
    client_secret: str = field(repr=False)
    scopes: str
    groups_claim: str
    groups: dict[str, list[str]]  # By role, the highest first.
    default_role: str
    session_age: timedelta
    token_age: timedelta

    def role_of(self, groups: frozenset[str]) -> str:
        """Empty for someone who is not to be let in."""
        roles = (role for role, named in self.groups.items() if groups.intersection(named))
        return next(roles, self.default_role)


def single_sign_on(env: Environment) -> SingleSignOn | None:
    if not (issuer := env.str("FDSS_OIDC_ISSUER", "").rstrip("/")):
        return None
    groups = {
        "admin": env.list("FDSS_OIDC_ADMIN_GROUPS", default=[]),
        "manager": env.list("FDSS_OIDC_MANAGER_GROUPS", default=[]),
        "forecaster": env.list("FDSS_OIDC_FORECASTER_GROUPS", default=[]),
        "viewer": env.list("FDSS_OIDC_VIEWER_GROUPS", default=[]),
    }
    hours, days = env.str("FDSS_OIDC_SESSION_HOURS", ""), env.str("FDSS_OIDC_TOKEN_DAYS", "")
    sso = SingleSignOn(
        issuer=issuer,
        client_id=env.str("FDSS_OIDC_CLIENT_ID", ""),
        client_secret=env.str("FDSS_OIDC_CLIENT_SECRET", ""),
        scopes=env.str("FDSS_OIDC_SCOPES", "") or "openid profile email",
        groups_claim=env.str("FDSS_OIDC_GROUPS_CLAIM", "") or "groups",
        groups={role: [name.strip() for name in names] for role, names in groups.items()},
        default_role=env.str("FDSS_OIDC_DEFAULT_ROLE", ""),
        session_age=timedelta(hours=_count(hours or "10", "FDSS_OIDC_SESSION_HOURS")),
        token_age=timedelta(days=_count(days or "30", "FDSS_OIDC_TOKEN_DAYS")),
    )
    if fault := _fault_in(sso):
        raise ImproperlyConfigured(fault)
    return sso


def is_protected(address: str) -> bool:
    """Whether nobody on the network can read or alter what is sent there."""
    parts = urlsplit(address)
    is_local = parts.scheme == "http" and parts.hostname in ("127.0.0.1", "localhost", "::1")
    return is_local or (parts.scheme == "https" and bool(parts.hostname))


def _count(text: str, name: str) -> int:
    if not (text.isdecimal() and 0 < int(text) < 10_000):
        raise ImproperlyConfigured(f"{name} takes a whole number from 1 to 9999, not “{text}”.")
    return int(text)


def _fault_in(sso: SingleSignOn) -> str:
    if not is_protected(sso.issuer):
        return "FDSS_OIDC_ISSUER must be like https://login.example.org."
    if not sso.client_id:
        return "With FDSS_OIDC_ISSUER set, FDSS_OIDC_CLIENT_ID must be set too."
    if "openid" not in sso.scopes.split():
        return "FDSS_OIDC_SCOPES must include openid, with spaces between the scopes."
    if sso.default_role not in ("", "viewer", "forecaster", "manager"):
        return "FDSS_OIDC_DEFAULT_ROLE must be viewer, forecaster or manager."
    if not (sso.default_role or any(sso.groups.values())):
        return "Nobody could sign in: set FDSS_OIDC_ADMIN_GROUPS, or FDSS_OIDC_DEFAULT_ROLE."
    return ""
