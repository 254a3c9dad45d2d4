from django.urls import include, path

from fdss.review.views.landing import home, open_dataset

handler500 = "fdss.operations.outage.server_error"
urlpatterns = [
    path("", home, name="home"),
    path("datasets/<int:dataset_id>/", open_dataset, name="dataset"),
    path("", include("fdss.accounts.urls")),
    path("", include("fdss.jobs.urls")),
    path("", include("fdss.series.urls")),
    path("", include("fdss.complexity.urls")),
    path("", include("fdss.forecasts.urls")),
    path("", include("fdss.guidance.urls")),
    path("", include("fdss.workbench.urls")),
    path("", include("fdss.review.urls")),
    path("", include("fdss.planning.urls")),
    path("", include("fdss.operations.urls")),
    path("api/v1/", include("fdss.api.urls")),
]
