from importlib import import_module

from django.apps import AppConfig


class ForecastsConfig(AppConfig):
    name = "fdss.forecasts"

    def ready(self) -> None:
        import_module("fdss.forecasts.level_routines")  # Only `routines` is found unasked.
