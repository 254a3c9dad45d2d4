from django.urls import path

from fdss.planning.views import effects, event_forms, events, grid, grid_steps, overview

app_name = "planning"
EVENTS = "cycles/<int:cycle_id>/events/"
urlpatterns = [
    path(EVENTS, events.calendar, name="events"),
    path(f"{EVENTS}add/", event_forms.add, name="add-event"),
    path(f"{EVENTS}import/", event_forms.upload, name="events-upload"),
    path(f"{EVENTS}import/<int:file_id>/", event_forms.preview, name="events-file"),
    path(f"{EVENTS}export.<str:kind>", event_forms.export, name="events-export"),
    path(f"{EVENTS}<int:event_id>/", events.event, name="event"),
    path(f"{EVENTS}<int:event_id>/change/", event_forms.change, name="change-event"),
    path(f"{EVENTS}<int:event_id>/remove/", events.remove, name="remove-event"),
    path(f"{EVENTS}<int:event_id>/outcome/", events.outcome, name="event-outcome"),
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
