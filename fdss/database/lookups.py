"""Django's lookups, without the limits that they have on SQLite."""

import json
import re
from collections import defaultdict
from functools import cache
from typing import Any

from django.core.exceptions import EmptyResultSet
from django.db.models import Field, ForeignObject, lookups
from django.db.models.fields import related_lookups

Sql = tuple[str, tuple[Any, ...]]

LONG_LIST = 100
LONG_TEXT = 1_000  # SQLite refuses a pattern of over 50,000 bytes.
LAST_LETTER_WITH_CASE = 0x1E943


class In(lookups.In):
    """A long list goes as one JSON array, since a statement takes only 32,766 variables.

    So does one with a number that is too large for a variable.
    """

    def process_rhs(self, compiler: Any, connection: Any) -> Sql:
        sql, values = super().process_rhs(compiler, connection)
        if connection.vendor == "sqlite" and (
            len(values) > LONG_LIST or any(map(_is_huge, values))
        ):
            is_plain = sql == f"({', '.join(['%s'] * len(values))})"
            if is_plain and set(map(type, values)) <= {int, str}:
                return "(SELECT value FROM json_each(%s))", (json.dumps(values),)
        return sql, tuple(values)


class RelatedIn(In, related_lookups.RelatedIn):
    pass


class RelatedExact(related_lookups.RelatedExact):
    """An id beyond 64 bits finds nothing, as Django has it for a primary key."""

    def as_sqlite(self, compiler: Any, connection: Any) -> Any:
        if _is_huge(self.rhs):
            raise EmptyResultSet
        return self.as_sql(compiler, connection)


class AnyCase(lookups.Lookup):
    """LIKE knows the cases of A to Z only. GLOB is given each letter's, as in `*[éÉ][tT]*`."""

    glob: str
    regex: str

    def as_sqlite(self, compiler: Any, connection: Any) -> Sql:
        if not self.rhs_is_direct_value():
            raise NotImplementedError("Only a given text can be looked for in any case.")
        (column, values), text = compiler.compile(self.lhs), str(self.rhs)
        if len(text) > LONG_TEXT:
            return f"{column} REGEXP %s", (*values, self.regex.format(re.escape(text)))
        if text.isascii():  # LIKE is several times faster.
            return self.as_sql(compiler, connection)
        return f"{column} GLOB %s", (*values, self.glob.format("".join(map(_any_case, text))))


class IContains(AnyCase, lookups.IContains):
    glob, regex = "*{}*", "(?i){}"


class IExact(AnyCase, lookups.IExact):
    glob, regex = "{}", r"(?i)\A{}\Z"


def register() -> None:
    for lookup in (In, IContains, IExact):
        Field.register_lookup(lookup)
    ForeignObject.register_lookup(RelatedIn)
    ForeignObject.register_lookup(RelatedExact)


def _is_huge(value: object) -> bool:
    return isinstance(value, int) and not -(2**63) <= value < 2**63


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
