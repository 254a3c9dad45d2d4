from django.apps import AppConfig

from fdss.database import lookups


class DatabaseConfig(AppConfig):
    name = "fdss.database"

    def ready(self) -> None:
        lookups.register()
