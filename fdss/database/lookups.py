"""Django's `in`, `icontains` and `iexact`, without the limits that they have on SQLite."""

import json
import re
from collections import defaultdict
from functools import cache
from typing import Any

from django.db.models import Field, ForeignObject, lookups
from django.db.models.fields import related_lookups

Sql = tuple[str, list[Any]]

LONG_LIST = 100
LONG_TEXT = 1_000  # SQLite refuses a pattern of over 50,000 bytes.
LAST_LETTER_WITH_CASE = 0x1E943


class In(lookups.In):  # type: ignore[type-arg]
    """A long list goes as one JSON array, since a statement takes only 32,766 variables."""

    def process_rhs(self, compiler: Any, connection: Any) -> Sql:
        sql, values = super().process_rhs(compiler, connection)
        is_long = len(values) > LONG_LIST and sql == f"({', '.join(['%s'] * len(values))})"
        if is_long and connection.vendor == "sqlite" and set(map(type, values)) <= {int, str}:
            return "(SELECT value FROM json_each(%s))", [json.dumps(values)]
        return sql, list(values)


class RelatedIn(In, related_lookups.RelatedIn):
    pass


class AnyCase(lookups.Lookup):  # type: ignore[type-arg]
    """LIKE knows the cases of A to Z only. GLOB is given each letter's, as in `*[éÉ][tT]*`."""

    glob: str
    regex: str

    def as_sqlite(self, compiler: Any, connection: Any) -> Sql:
        if not self.rhs_is_direct_value():
            raise NotImplementedError("Only a given text can be looked for in any case.")
        (column, values), text = compiler.compile(self.lhs), str(self.rhs)
        if len(text) > LONG_TEXT:
            return f"{column} REGEXP %s", [*values, self.regex.format(re.escape(text))]
        if text.isascii():  # LIKE is several times faster.
            sql, values = self.as_sql(compiler, connection)
            return sql, list(values)
        return f"{column} GLOB %s", [*values, self.glob.format("".join(map(_any_case, text)))]


class IContains(AnyCase, lookups.IContains):
    glob, regex = "*{}*", "(?i){}"


class IExact(AnyCase, lookups.IExact):  # type: ignore[type-arg]
    glob, regex = "{}", r"(?i)\A{}\Z"


def register() -> None:
    for lookup in (In, IContains, IExact):
        Field.register_lookup(lookup)
    ForeignObject.register_lookup(RelatedIn)


def _any_case(character: str) -> str:
    forms = _forms().get(_folded(character), character)
    return f"[{forms}]" if len(forms) > 1 or character in "*?[" else character


def _folded(character: str) -> str:
    """By way of the capital, which joins σ with ς, and i with ı."""
    capital = character.upper()
    return (capital if len(capital) == 1 else character).lower()[0]


@cache
def _forms() -> dict[str, str]:
    forms: dict[str, str] = defaultdict(str)
    for letter in map(chr, range(LAST_LETTER_WITH_CASE + 1)):
        if letter.lower() != letter.upper():
            forms[_folded(letter)] += letter
    return dict(forms)
