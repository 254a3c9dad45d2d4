"""The pieces of which the patterns for periods are made, each named in braces."""

import re

PIECES = {
    "Y": r"(?P<year>[12]\d{3})",
    "RECENT": r"(?P<year>199\d|20[0-4]\d)",  # Where any other would more likely be an amount.
    "YY": r"(?P<year>[12]\d{3}|\d\d)",
    "M": r"(?P<month>\d\d?)",
    "MM": r"(?P<month>\d\d)",
    "MON": r"(?P<month>[^\W\d_]{3,12})\.?",
    "D": r"(?P<day>\d\d?)(?:st|nd|rd|th)?",
    "DD": r"(?P<day>\d\d)",
    "Q": r"(?:q|qtr|quarter|t|k) ?(?P<quarter>[1-4])",
    "NTH": r"(?P<quarter>[1-4])(?:st|nd|rd|th|er?|ème|[.º°])? ?"
    r"(?:quarter|qtr|quartal|kwartaal|kvartal|trimestre)",
    "SPAN": r"(?P<span>jan[a-z]*\W+(?:to )?mar|apr[a-z]*\W+(?:to )?jun"
    r"|jul[a-z]*\W+(?:to )?sep|oct[a-z]*\W+(?:to )?dec)[a-z]*",
    "W": r"(?:w|wk|week|kw|cw|fw)\.? ?(?P<week>\d\d?)",
    "H": r"(?:h|hy|hj|half|s|sem|semester) ?(?P<half_year>[12])",
    "P": r"(?:p|pd|per|period|periode|fp|fm|ap)\.? ?(?P<period>\d{1,3})",
    # A year that is plainly fiscal: FY24, 2023/24, FY23-24.
    "FY": r"(?:(?P<fiscal>fye?|f/y|gj|f(?=\d\d\W?[pq])|fiscal(?: year)?)[ ']?"
    r"|(?=\d{4}[-/–]\d\d|\d\d/\d\d))"
    r"(?P<year>[12]\d{3}|\d\d)(?:[-/–](?P<next_year>[12]\d{3}|\d\d))?"
    r"(?(fiscal)|(?(next_year)|(?!)))",
    "UNTIL": r" ?(?:–| - |to|bis) ?\d{1,4}[-/.]\d\d?[-/.]\d{1,4}",  # A period's last day.
    "S": r"[-/.]",
    "G": r"[-/.,'_ ]{0,2}",
    "DOW": r"(?:(?:w[/.]?[bce]\.?|w(?:ee)?k (?:of|(?:beginn|commenc|end|start)ing)):? ?)?"
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?",
    "TIME": r"(?:(?:t|,? +)(?P<hour>\d\d?)(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.\d+)?)?)?"
    r" ?(?P<half>[ap]m)? ?(?:z|utc|gmt|[+-]\d\d(?::?\d\d)?)?)?",
}

# Provisional, revised, estimated or a footnote. A forecast's or a budget's is no history.
MARK = re.compile(
    r"(?: ?(?:[*†‡#¹²³⁴⁵⁶⁷⁸⁹ᵖʳᵉ]+|[(\[](?:(?!(?-i:BE))[a-eprsu]{1,2}|\d\d?|\*+"
    r"|note ?\d+|(?:prov|prel|rev|est)[a-z]*\.?)"
    r"[)\]])|(?:(?<=\d)| )(?:[pre]|(?!revenue)(?:prov|prel|rev|est)[a-z]*)\.?| \d\))+$",
    re.IGNORECASE,
)
