from django.urls import include, path

from fdss.review.views import approvals, cycles, exceptions, thinning, thresholds, value_added

one_cycle = [
    path("approvals/", approvals.approvals, name="approvals"),
    path("approvals/<int:adjustment_id>/", approvals.decision, name="decide"),
    path("approvals/totals/<int:change_id>/", approvals.total_decision, name="decide-total"),
    path("exceptions/", exceptions.report, name="exceptions"),
    path("exceptions/export.<slug:kind>", exceptions.export, name="export"),
    path("exceptions/mail/", exceptions.mail, name="mail"),
    path("exceptions/<slug:exception>/<int:series_id>/", exceptions.case, name="case"),
    path("exceptions/<slug:exception>/threshold/", thresholds.threshold, name="threshold"),
    path("exceptions/<slug:exception>/backtest/", thresholds.backtest, name="backtest"),
    path("publish/", cycles.publish, name="publish"),
    path("complete/", cycles.complete, name="complete"),
    path("take-back/", cycles.take_back, name="take-back"),
    path("advance/", cycles.advance, name="advance"),
]

app_name = "review"
urlpatterns = [
    path("cycles/<int:cycle_id>/", include(one_cycle)),
    path("datasets/<int:dataset_id>/cycles/", cycles.cycles, name="cycles"),
    path("datasets/<int:dataset_id>/thin/", thinning.thin, name="thin"),
    path("datasets/<int:dataset_id>/value-added/", value_added.value_added, name="value-added"),
    path(
        "datasets/<int:dataset_id>/value-added/<slug:table>.<slug:kind>",
        value_added.export,
        name="value-added-export",
    ),
    path("uploads/<int:upload_id>/actuals/", cycles.actuals, name="actuals"),
]
