from django.urls import path

from fdss.complexity.views import rule_sets, studies

app_name = "complexity"
urlpatterns = [
    path("rules/", rule_sets.rule_sets, name="rule-sets"),
    path("rules/<int:version_id>/", rule_sets.rule_set, name="rule-set"),
    path("rules/<int:version_id>/edit/", rule_sets.edit, name="edit"),
    path("rules/<int:version_id>/export/", rule_sets.export, name="export"),
    path("rules/<int:version_id>/studies/", studies.start, name="start-study"),
    path("studies/<int:study_id>/", studies.study, name="study"),
    path("studies/<int:study_id>/adopt/", studies.adopt, name="adopt"),
]
