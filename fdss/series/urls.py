from django.urls import path

from fdss.series.views import datasets, uploads

app_name = "series"
urlpatterns = [
    path("datasets/", datasets.datasets, name="datasets"),
    path("datasets/<int:dataset_id>/delete/", datasets.delete, name="delete"),
    path("uploads/<int:upload_id>/", uploads.preview, name="preview"),
    path("uploads/<int:upload_id>/discard/", uploads.discard, name="discard"),
]
