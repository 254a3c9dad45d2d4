from django.contrib.auth.views import LogoutView
from django.urls import path

from fdss.accounts.views import people, signing_in, sso, tokens

app_name = "accounts"
urlpatterns = [
    path("setup/", signing_in.setup, name="setup"),
    path("sign-in/", signing_in.sign_in, name="sign-in"),
    path("sso/", sso.start, name="sso"),
    path("sso/return/", sso.come_back, name="sso-return"),
    path("sso/link/", sso.link, name="link"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("password/", signing_in.ChangePassword.as_view(), name="password"),
    path("reset/", signing_in.AskForReset.as_view(), name="ask-for-reset"),
    path("reset/<slug:uidb64>/<slug:token>/", signing_in.Reset.as_view(), name="reset"),
    path("tokens/", tokens.tokens, name="tokens"),
    path("tokens/<int:token_id>/revoke/", tokens.revoke, name="revoke-token"),
    path("audit/", people.audit_trail, name="audit"),
    path("people/", people.people, name="people"),
    path("people/new/", people.person, name="add-person"),
    path("people/<int:user_id>/", people.person, name="person"),
]
