from django.apps import AppConfig


class SeriesConfig(AppConfig):
    name = "fdss.series"

    def ready(self) -> None:
        from fdss.jobs.rights import REACHES
        from fdss.series.access import reaches

        REACHES.append(reaches)
