"""Logs go to standard error: warnings for a person, or for a team a line of JSON for each event."""

from typing import Any

FIELDS = "%(asctime)s %(levelname)s %(name)s: %(message)s"


def log_settings(*, as_json: bool) -> dict[str, Any]:
    json = {
        "()": "pythonjsonlogger.json.JsonFormatter",
        "rename_fields": {"asctime": "time", "levelname": "level", "name": "logger"},
        "datefmt": "%Y-%m-%dT%H:%M:%S%z",
    }
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"ours": {"format": FIELDS, **(json if as_json else {})}},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "ours"}},
        "root": {"handlers": ["stderr"], "level": "WARNING"},
        "loggers": {
            "fdss": {"level": "INFO" if as_json else "WARNING"},
            "django": {"handlers": [], "level": "WARNING"},
            "django.request": {"level": "ERROR"},  # Refusals are in our own line for each request.
            "gunicorn.error": {"handlers": ["stderr"], "level": "INFO", "propagate": False},
            "gunicorn.access": {"handlers": [], "propagate": False},
            "waitress.queue": {"level": "ERROR"},
        },
    }
