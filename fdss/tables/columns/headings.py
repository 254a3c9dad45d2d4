"""What a column's heading hints at. The cells decide; these only break ties."""

import re

_PRICE = re.compile(r"price|unit.?(cost|value)|preis|prix|precio|prezzo|pris\b", re.I)


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


YEAR = word_set("year years yr jahr année annee año ano anno jaar år")
MONTH = word_set("month mon mo mth monat mois mes mese maand måned")
QUARTER = word_set("quarter qtr q quartal trimestre")
WEEK = word_set("week wk woche kw semaine semana")
DAY = word_set("day tag jour dia día")
PERIOD = YEAR | MONTH | QUARTER | WEEK | DAY
PERIOD |= word_set(
    "date ds period time datetime timestamp t hour datum fecha periode zeit step due"
)
VALUE = word_set("value y obs_value hist_value")
QUANTITY = VALUE | word_set("quantity qty units demand sales sold volume final menge anzahl")
QUANTITY |= word_set("actual actuals")
SERIES = word_set("series id sku item product key code article artikel material part store name")
IDENTIFIER = SERIES | word_set("no nr zip dept department shop site branch account customer")
ORDER = word_set(
    "order invoice receipt transaction ticket auftrag bestellung rechnung beleg commande"
)
NUMBER = word_set("id no nr num number ref line")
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
