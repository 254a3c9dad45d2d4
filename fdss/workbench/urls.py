from django.urls import URLPattern, URLResolver, include, path

from fdss.workbench.views import actions, exports, series, worklist

one_series = [
    path("", series.series, name="series"),
    path("layers/<slug:name>/", series.layer, name="layer"),
    path("adjust/", actions.adjust, name="adjust"),
    path("advice/", actions.advice, name="advice"),
    path("undo/", actions.undo, name="undo"),
    path("accept/", actions.accept, name="accept"),
    path("steps/<slug:name>/", actions.step, name="step"),
    path("state/", actions.state, name="state"),
    path("correct/", actions.correction, name="correct"),
]
one_cycle: list[URLPattern | URLResolver] = [
    path("", worklist.worklist, name="worklist"),
    path("export/<slug:layout>.<slug:kind>", exports.export, name="export"),
    path("series/<int:series_id>/", include(one_series)),
]

app_name = "workbench"
urlpatterns = [
    path("cycles/<int:cycle_id>/", include(one_cycle)),
]
