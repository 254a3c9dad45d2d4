from django.contrib.auth.views import LogoutView
from django.urls import path

from fdss.accounts import views

app_name = "accounts"
urlpatterns = [
    path("setup/", views.setup, name="setup"),
    path("sign-in/", views.sign_in, name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("password/", views.ChangePassword.as_view(), name="password"),
    path("audit/", views.audit_trail, name="audit"),
    path("people/", views.people, name="people"),
    path("people/new/", views.person, name="add-person"),
    path("people/<int:user_id>/", views.person, name="person"),
]
