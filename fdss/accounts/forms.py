from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.password_validation import validate_password
from django.utils.crypto import constant_time_compare

from fdss.accounts.models import Role, User
from fdss.accounts.services import setup_code

ROLES = [
    (Role.VIEWER, "Viewer: reads and exports, and changes nothing"),
    (Role.FORECASTER, "Forecaster: reviews and adjusts forecasts"),
    (Role.MANAGER, "Manager: also decides on large adjustments and publishes"),
    (Role.ADMIN, "Admin: also manages people, rules and policy, and sees every dataset"),
]


class SignInForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": "The username or the password is wrong.",
    }

    def clean_username(self) -> str:
        """One spelling for every letter case, so that wrong passwords are counted together.

        That goes for an unknown name too, or the count would tell which names exist. Where stored
        names differ only by case, the exact one is meant, or else the oldest that can sign in.
        """
        typed: str = self.cleaned_data["username"]
        alike = User.objects.filter(username__iexact=typed).order_by("-is_active", "pk")
        names = list(alike.values_list("username", flat=True))
        return typed if typed in names else next(iter(names), typed.lower())


class AccountForm(forms.ModelForm[User]):
    new_password = forms.CharField(
        label="Password",
        strip=False,
        validators=[validate_password],
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text="At least 8 characters.",
    )

    class Meta:
        model = User
        fields = ["name", "username"]
        help_texts = {"username": "For signing in. Letters, digits and @ . + - _ only."}

    def clean_username(self) -> str:
        username: str = self.cleaned_data["username"]
        others = User.objects.exclude(pk=self.instance.pk)
        if username != self.instance.username and others.filter(username__iexact=username).exists():
            raise forms.ValidationError("Someone already has this username.")
        return username

    def person(self) -> User:
        """The person as the form describes them, not yet saved."""
        if password := self.cleaned_data.get("new_password"):
            self.instance.set_password(password)
        return self.instance


class SetupForm(AccountForm):
    code = forms.CharField(
        label="Set-up code", help_text="The server has just written it to its log."
    )

    def __init__(self, *args: Any, needs_code: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not needs_code:
            del self.fields["code"]

    def clean_code(self) -> None:
        if not constant_time_compare(self.cleaned_data["code"], setup_code()):
            raise forms.ValidationError("This is not the code in the server's log.")


class PersonForm(AccountForm):
    role = forms.ChoiceField(choices=ROLES, widget=forms.RadioSelect)
    field_order = ["name", "username", "email", "new_password", "role", "is_active"]

    class Meta(AccountForm.Meta):
        fields = ["name", "username", "email", "role", "is_active"]
        labels = {"is_active": "Can sign in"}
        help_texts = AccountForm.Meta.help_texts | {
            "is_active": "Switch this off when someone leaves. Their work stays on record."
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.uses_sso:
            del self.fields["new_password"], self.fields["role"]
        elif self.instance.pk:
            self.fields["new_password"].required = False
            self.fields["new_password"].help_text = "Leave empty to keep the current one."
        else:
            del self.fields["is_active"]
