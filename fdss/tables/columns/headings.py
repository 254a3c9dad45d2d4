"""What a column's heading hints at. The cells decide; these only break ties."""

import re

_PRICE = re.compile(r"price|unit.?(cost|value)|preis|prix|precio|prezzo|pris\b", re.I)


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


YEAR = _words("year yr jahr année annee año ano anno jaar år")
MONTH = _words("month mon mo mth monat mois mes mese maand måned")
QUARTER = _words("quarter qtr q quartal trimestre")
WEEK = _words("week wk woche kw semaine semana")
DAY = _words("day tag jour dia día")
PERIOD = YEAR | MONTH | QUARTER | WEEK | DAY
PERIOD |= _words("date ds period time datetime timestamp t hour datum fecha periode zeit step due")
VALUE = _words("value y")
QUANTITY = VALUE | _words("quantity qty units demand sales sold volume final menge anzahl")
SERIES = _words("series id sku item product key code article artikel material part store name")
IDENTIFIER = SERIES | _words("no nr zip dept department shop site branch account customer")
ORDER = _words(
    "order invoice receipt transaction ticket auftrag bestellung rechnung beleg commande"
)
NUMBER = _words("id no nr num number ref line")
TOTAL = re.compile(
    r"(grand |sub-?)?(totals?|sum|summe|gesamt|insgesamt|totale|totaal|average|mean)\W*",
    re.IGNORECASE,
)


def hints(heading: str, words: frozenset[str]) -> bool:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:100])
    return not words.isdisjoint(re.findall(r"[^\W\d_]+", spaced.lower()))


def is_one_of(heading: str, words: frozenset[str]) -> bool:
    return heading.lower() in words


def is_price(heading: str) -> bool:
    return bool(_PRICE.search(heading))
