"""The words by which a report tells its totals, its measures and its flags from its series."""

import re
from enum import Enum, auto

from fdss.tables.columns.headings import word_set

_JOINED = (
    "[总總総]?[合小总總総集][计計]|[汇彙][总總]|총?합계|소계|총계"  # With no space after a name.
)
_TOTAL = (
    r"(?:grand|sub|sous|overall)?[ -]?(?:totals?|totale|totaal|totalt|totaux|results?|résultat)"
    r"(?: (?:général|general|geral|generale|complessivo|global))?|sum|suma|somme|soma|summa"
    r"|(?:gesamt|zwischen|teil|end)?(?:summe|ergebnis)|gesamt|insgesamt|zusammen|eindtotaal"
    rf"|resultado|delsumma|i alt|razem|ogółem|celkem|yhteensä|итого?|всего|{_JOINED}"
    r"|(?:общий|промежуточный) итог|разом|всього|(?:genel |ara )?toplam|összesen|végösszeg"
    r"|totale parziale|suma (?:końcowa|częściowa)|(?:mezi|celkový )?součet|totalsumma|hovedtotal"
    r"|ukupno|skupaj|(?:γενικό )?(?:σύνολο|άθροισμα)|المجموع|الإجمالي"
)
_JUST_TOTAL = re.compile(rf"\W*(?:{_TOTAL})\W*", re.IGNORECASE)
_TOTAL_OF = re.compile(
    rf"\W*(?:{_TOTAL}|all|alle)\W+(?:(?:for|of|für|de|du|по) )?(?P<after>\w.*)"
    rf"|(?P<before>.*?[\w)])(?:[^\w)]+(?:{_TOTAL})|{_JOINED})\W*",
    re.IGNORECASE,
)
# How a pivot table heads its measures, as in `Sum of Qty`.
_VALUE_FIELD = re.compile(r"(?:sum of|summe von|somme de|suma de|soma de|somma di|som van) ", re.I)
ANY_TOTAL = re.compile(
    r"tota|result|résultat|s[uo]m|ergebnis|gesamt|zusammen|\ball|i alt|razem|ogółem|celkem|yhteensä"
    r"|итог|всего|разом|всього|[计計总總계]|toplam|össze|součet|ukupno|skupaj|σύνολο|άθροισμα"
    r"|المجموع|الإجمالي"
)  # A quick first look, at lower case.
_FLAG = re.compile(
    r"(?:obs|conf|data|value|quality)?[ _]?(?:flags?|status|symbols?|markings?|footnotes?|notes?"
    r"|qualifiers?|kennzeichen|fußnoten?)(?: codes?)?|.*[ _](?:flags?|markings?|footnotes?)|.*__q",
    re.IGNORECASE,
)


class Measure(Enum):
    """In the order in which they are likely to be the history."""

    ACTUAL = auto()
    QUANTITY = auto()
    MONEY = auto()
    DERIVED = auto()
    PLAN = auto()


# Of two kinds in one name the earlier counts: `Budget units` is a plan.
_MEASURES = {
    Measure.PLAN: word_set(
        "forecast forecasts fcst fcast fct fc budget budgeted bud bdgt plan planned target "
        "projected projection predicted outlook prognose soll prévision prévisions prevision "
        "prévu objectif presupuesto previsión pronóstico previsto previsione orçamento previsão "
        "begroting prév fcts aop reforecast 予算 計画 見込"
    ),
    Measure.DERIVED: word_set(
        "variance var diff difference delta growth change abweichung écart ly py prior previous "
        "last vorjahr share stock inventory bestand returns"
    ),
    Measure.ACTUAL: word_set(
        "actual actuals act history historical ist réel réalisé real reales consuntivo realizado "
        "werkelijk utfall historique histórico storico this current ty 実績"
    ),
    Measure.MONEY: word_set(
        "revenue revenues rev turnover amount value price cost costs margin profit eur usd gbp "
        "umsatz wert preis ca montant valeur importe ingresos valore fatturato omzet"
    ),
    Measure.QUANTITY: word_set(
        "qty quantity units unit volume sales sold demand orders shipments pieces pcs cases kg "
        "menge absatz stück anzahl quantité qté ventes ventas cantidad unidades quantità aantal"
    ),
}
_KINDS = {word: kind for kind, words in _MEASURES.items() for word in words}
_FILLERS = word_set(
    "sum of total net gross in vs year summe von somme de suma soma somma di som van average avg "
    "final rolling statistical stat consensus baseline revised original latest pct 売上"
)


def is_total(text: str) -> bool:
    return len(text) < 40 and bool(_JUST_TOTAL.fullmatch(text))


def is_value_field(text: str) -> bool:
    return bool(_VALUE_FIELD.match(text))


def totalled(text: str) -> str:
    """`North` from `North Total` or `Total North`. But `Total Care` may be a product."""
    if len(text) >= 200 or is_total(text) or (is_value_field(text) and measure_in(text)):
        return ""
    match = _TOTAL_OF.fullmatch(text)
    return (match["after"] or match["before"]) if match else ""


def says_total(text: str) -> bool:
    return is_total(text) or bool(totalled(text))


def is_flag(heading: str) -> bool:
    return len(heading) < 80 and bool(_FLAG.fullmatch(heading.strip(" ()[]")))


def measure_in(text: str) -> Measure | None:
    """Only where every word is about a measure: `Budget Kettle` is a product."""
    if text == "LE" or text.lower() == "latest estimate":
        return Measure.PLAN
    spaced = text[:80].lower().replace("売上", "売上 ")
    words = [word for word in re.findall(r"[^\W\d_]+", spaced) if word not in _FILLERS]
    if not words or not all(word in _KINDS for word in words):
        return None
    return next(kind for kind in _MEASURES if kind in map(_KINDS.get, words))
