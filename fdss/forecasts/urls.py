from django.urls import path

from fdss.forecasts.views import benchmark, runs, settings

app_name = "forecasts"
urlpatterns = [
    path("uploads/<int:upload_id>/confirm/", runs.confirm, name="confirm"),
    path("samples/<slug:name>/", runs.add_sample, name="add-sample"),
    path("rules/activate/", runs.activate, name="activate"),
    path("datasets/<int:dataset_id>/settings/", settings.settings, name="settings"),
    path("datasets/<int:dataset_id>/prices/", settings.prices, name="prices"),
    path("cycles/<int:cycle_id>/benchmark/", benchmark.benchmark, name="benchmark"),
]
