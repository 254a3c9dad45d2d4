from django.urls import path

from fdss.guidance import views

app_name = "guidance"
urlpatterns = [path("policy/", views.policy, name="policy")]
