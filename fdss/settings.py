"""Settings for both ways to run: embedded by default, for a team once `DATABASE_URL` is set."""

from datetime import timedelta
from importlib.resources import files
from pathlib import Path
from urllib.parse import urlsplit

import django_stubs_ext
from django.core.exceptions import ImproperlyConfigured

from fdss.accounts import proxies
from fdss.accounts.sso.settings import single_sign_on
from fdss.data_folder import data_folder, private_database, stored_secret_key
from fdss.environment import Environment
from fdss.logs import log_settings

django_stubs_ext.monkeypatch()  # Lets annotations such as ModelForm[User] run.
env = Environment()

DATA_DIR = data_folder()
EMBEDDED = not env.str("DATABASE_URL", "")
DEBUG = env.bool("FDSS_DEBUG", False)

SECRET_KEY = env.str("SECRET_KEY", "") or (stored_secret_key(DATA_DIR) if EMBEDDED else "")
if not SECRET_KEY:
    raise ImproperlyConfigured("With DATABASE_URL set, SECRET_KEY must be set too.")

# The address that people use. One with https:// means a proxy that ends TLS is in front.
SITE_URL = env.str("FDSS_SITE_URL", "").rstrip("/")
LOCAL_HOSTS = ["127.0.0.1", "localhost", "[::1]"]
ALLOWED_HOSTS = [*LOCAL_HOSTS, *env.list("ALLOWED_HOSTS", default=[])]
if SITE_URL:
    if not (_host := urlsplit(SITE_URL).hostname):
        raise ImproperlyConfigured("FDSS_SITE_URL must be like https://fdss.example.org.")
    ALLOWED_HOSTS.append(_host)
    CSRF_TRUSTED_ORIGINS = [SITE_URL]
if SITE_URL.startswith("https://"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^health/$", "^ready/$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

SQLITE = {
    "ENGINE": "django.db.backends.sqlite3",
    "NAME": private_database(DATA_DIR) if EMBEDDED else "",
    "OPTIONS": {
        # A transaction that starts as a reader cannot wait for the write lock, and fails at once.
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL",
    },
}
KEPT_OPEN = {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
DATABASES = {"default": SQLITE if EMBEDDED else KEPT_OPEN | env.db_url("DATABASE_URL")}
if DATABASES["default"]["ENGINE"] == "django.db.backends.postgresql":
    DATABASES["default"]["ENGINE"] = "fdss.database.postgresql"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.contrib.humanize",
    "django.forms",
    "django_htmx",
    "axes",
    "ninja",
    "fdss.database",
    "fdss.display",
    "fdss.accounts",
    "fdss.jobs",
    "fdss.series",
    "fdss.events",
    "fdss.complexity",
    "fdss.totals",
    "fdss.forecasts",
    "fdss.guidance",
    "fdss.workbench",
    "fdss.review",
    "fdss.planning",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "fdss.operations.middleware.request_log",
    "fdss.operations.middleware.no_waiting_for_a_silent_database",
    "fdss.display.middleware.content_security_policy",
    "fdss.api.middleware.one_error_shape",
    "fdss.operations.middleware.size_limit",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "fdss.display.middleware.parts_are_not_pages",
    "fdss.accounts.middleware.SignInRequiredMiddleware",
    "fdss.display.middleware.InputErrorMiddleware",
    "fdss.review.views.thinning.ThinnedMiddleware",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "fdss.urls"
WSGI_APPLICATION = "fdss.wsgi.application"

# People

AUTH_USER_MODEL = "accounts.User"
LOGIN_URL = "accounts:sign-in"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = LOGIN_URL
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AXES_FAILURE_LIMIT, AXES_COOLOFF_TIME = 5, timedelta(minutes=15)
TRUSTED_PROXIES = proxies.networks(env.list("FDSS_TRUSTED_PROXIES", default=[]))
AXES_CLIENT_IP_CALLABLE = "fdss.accounts.proxies.client_address"
# By both, so that nobody can pause a colleague elsewhere, or a whole office.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"
SSO = single_sign_on(env)
PASSWORD_RESET_TIMEOUT = 3 * 3600
# Browsers share cookies between ports, and ours should not displace another local application's.
SESSION_COOKIE_NAME = "fdss_session"
CSRF_COOKIE_NAME = "fdss_csrf"

# Pages

# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
PACKAGE = Path(__file__).resolve().parent
ASSETS = PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parent

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "OPTIONS": {
            "loaders": [
                (
                    "django.template.loaders.cached.Loader",
                    [
                        "fdss.display.loader.UnindentingLoader",
                        "django.template.loaders.app_directories.Loader",
                    ],
                )
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": [
                "django.contrib.humanize.templatetags.humanize",
                "django.templatetags.static",
                "fdss.display.templatetags.display",
            ],
        },
    }
]
FORM_RENDERER = "fdss.display.forms.Renderer"
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"
LANGUAGE_CODE = "en-gb"
TIME_ZONE = env.str("TIME_ZONE", "UTC")

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static", ("plotly", str(files("plotly") / "package_data"))]
WHITENOISE_USE_FINDERS = True  # Served from where they are installed: no collectstatic step.

MEDIA_ROOT = DATA_DIR
FILE_UPLOAD_PERMISSIONS, FILE_UPLOAD_DIRECTORY_PERMISSIONS = 0o600, 0o700
DATA_UPLOAD_MAX_NUMBER_FIELDS = 2_000  # The grid has a field for each of up to 1,000 periods.

# Mail
SENDS_MAIL = bool(env.str("EMAIL_URL", ""))
if SENDS_MAIL:
    vars().update(env.email_url("EMAIL_URL"))
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.str("FDSS_MAIL_FROM", "fdss@localhost")

# Background work

REDIS_URL = env.str("REDIS_URL", "")
CHUNK_SECONDS = env.int("FDSS_CHUNK_SECONDS", 600)
SWEEP_SECONDS = env.int("FDSS_SWEEP_SECONDS", 30)

LOGGING = log_settings(as_json=not EMBEDDED)
