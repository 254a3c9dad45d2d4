from django.urls import path

from fdss.planning.views import effects, grid, grid_steps, overview

app_name = "planning"
urlpatterns = [
    path("cycles/<int:cycle_id>/effects/", effects.effects, name="effects"),
    path(
        "cycles/<int:cycle_id>/series/<int:series_id>/effects/",
        effects.series_effects,
        name="series-effects",
    ),
    path("cycles/<int:cycle_id>/grid/", grid.grid, name="grid"),
    path("cycles/<int:cycle_id>/grid/save/", grid.save, name="grid-save"),
    path("cycles/<int:cycle_id>/grid/advice/", grid.advice, name="grid-advice"),
    path("cycles/<int:cycle_id>/grid/ticked/", grid.ticked, name="grid-ticked"),
    path("cycles/<int:cycle_id>/grid/steps/", grid_steps.steps, name="grid-steps"),
    path("cycles/<int:cycle_id>/overview/", overview.overview, name="overview"),
]
