from django.urls import URLPattern, URLResolver, include, path

from fdss.workbench.views import (
    actions,
    decompositions,
    drivers,
    exports,
    groups,
    imports,
    practice,
    products,
    reasons,
    series,
    totals,
    two_stage,
    worklist,
)

one_series = [
    path("", series.series, name="series"),
    path("layers/<slug:name>/", series.layer, name="layer"),
    path("adjust/", actions.adjust, name="adjust"),
    path("carry/", actions.carry, name="carry"),
    path("advice/", actions.advice, name="advice"),
    path("undo/", actions.undo, name="undo"),
    path("lock/", actions.lock, name="lock"),
    path("accept/", actions.accept, name="accept"),
    path("steps/<slug:name>/", actions.step, name="step"),
    path("state/", actions.state, name="state"),
    path("planned/try/", drivers.try_plan, name="try-plan"),
    path("planned/", drivers.save_plan, name="save-plan"),
    path("two-stage/", two_stage.two_stage, name="two-stage"),
    path("decompose/", decompositions.decompose, name="decompose"),
    path("product/", products.product, name="product"),
    path("correct/", actions.correction, name="correct"),
]
one_cycle: list[URLPattern | URLResolver] = [
    path("", worklist.worklist, name="worklist"),
    path("selection-total/", worklist.selection_total, name="selection-total"),
    path("export/<slug:layout>.<slug:kind>", exports.export, name="export"),
    path("group/", totals.total, name="group-total"),
    path("group/own-steps/", totals.steps, name="total-steps"),
    path("total-changes/<int:change_id>/undo/", totals.undo, name="undo-total"),
    path("group/steps/", groups.steps, name="group-steps"),
    path("group/knowledge/", groups.knowledge, name="group-knowledge"),
    path("planned/", drivers.planned, name="planned"),
    path("planned/<int:upload_id>/", drivers.planned_file, name="planned-file"),
    path("import/adjustments/", imports.adjustments, name="import-adjustments"),
    path("import/adjustments/<int:import_id>/", imports.one_import, name="import"),
    path("products/", products.products, name="products"),
    path("import/knowledge/", imports.knowledge, name="import-knowledge"),
    path("series/<int:series_id>/", include(one_series)),
]

app_name = "workbench"
urlpatterns = [
    path("cycles/<int:cycle_id>/", include(one_cycle)),
    path("practice/", practice.practice, name="practice"),
    path("practice/start/", practice.start_practice, name="start-practice"),
    path("reasons/", reasons.reasons, name="reasons"),
    path("reasons/<int:reason_id>/switch/", reasons.switch, name="switch-reason"),
]
