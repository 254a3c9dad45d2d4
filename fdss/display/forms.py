"""One look for every form, and what their views share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest, QueryDict

from fdss.display.numbers import parse_number
from fdss.errors import InputError


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


class NumberField(forms.Field):
    """A number as the pages write it, with or without thousands marks."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "autocomplete": "off"})

    def to_python(self, value: Any) -> float | None:
        text = "" if value is None else str(value).strip()
        try:
            return parse_number(text) if text else None
        except ValueError:
            raise forms.ValidationError(
                f"“{text}” is not a number. Write it like 1,250.5 or 1250.5."
            ) from None


def posted(request: HttpRequest) -> QueryDict | None:
    """The data to bind a form to. Unlike `request.POST or None`, an empty post still binds."""
    return request.POST if request.method == "POST" else None


@contextmanager
def errors_on(form: forms.BaseForm) -> Iterator[None]:
    """Put a service's refusal on the form, so that the page keeps what was typed."""
    try:
        yield
    except InputError as error:
        form.add_error(None, str(error))
