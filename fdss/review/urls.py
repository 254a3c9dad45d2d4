from django.urls import path

from fdss.review.views import approvals

app_name = "review"
urlpatterns = [
    path("cycles/<int:cycle_id>/approvals/", approvals.approvals, name="approvals"),
    path("cycles/<int:cycle_id>/approvals/<int:adjustment_id>/", approvals.decision, name="decide"),
]
