"""What the commands that compute share: stated knowledge, and going on past a bad series."""

import json
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from fdss.command.files import tell, whole_number
from fdss.errors import InputError
from fdss.tables.periods import period_named
from fdss.tables.reading import History, Reading, quoted, some_of
from fdss.tables.writer import Row
from forecasting.engine import MAX_HORIZON
from forecasting.features.detection import describe
from forecasting.kernels import on_first_compile
from forecasting.knowledge import Knowledge
from forecasting.methods.catalogue import METHODS
from forecasting.preparation.prepared import Prepared, prepare
from scoring.adaptive import ADAPTIVE_RULES
from scoring.exchange import from_json
from scoring.paper import PAPER_RULES
from scoring.rules import RuleSet
from scoring.scale import FEWEST_TO_RANK, Scale, sample_of


def add_set_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="state a feature for every series, such as causal_forces=growth or relevant_from=2020",
    )


def add_rules_argument(parser: ArgumentParser, default: str | None = "paper") -> None:
    parser.add_argument(
        "--rules",
        type=_rule_set,
        default=default,
        metavar="SET",
        help="the rules behind the label: paper, adaptive, or an exported FILE.json",
    )


def _rule_set(text: str) -> RuleSet:
    if built_in := {"paper": PAPER_RULES, "adaptive": ADAPTIVE_RULES}.get(text):
        return built_in
    try:
        return from_json(json.loads(Path(text).read_bytes()))
    except OSError as error:
        raise ArgumentTypeError(
            f"takes paper, adaptive or a file; {text}: {error.strerror}"
        ) from None
    except (ValueError, RecursionError) as error:
        raise ArgumentTypeError(f"{text} is not an exported rule set: {error}") from None


def add_method_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--horizon", type=whole_number(MAX_HORIZON), required=True, metavar="N")
    parser.add_argument(
        "--method", choices=METHODS, default="auto", metavar="M", help=", ".join(METHODS)
    )
    add_set_argument(parser)


class Batch:
    def __init__(self, arguments: Namespace, reading: Reading) -> None:
        self.reading = reading
        self._warnings: dict[str, list[str]] = defaultdict(list)
        if malformed := [pair for pair in arguments.set if "=" not in pair]:
            raise InputError(f"--set takes NAME=VALUE, not {quoted(malformed[0])}.")
        stated = {name.strip(): text for name, text in (one.split("=", 1) for one in arguments.set)}
        first = stated.pop("relevant_from", None)
        self._first = None if first is None else period_named(first, reading.timeline)
        try:
            self._knowledge = Knowledge.from_text(stated)
        except ValueError as error:
            raise InputError(f"--set: {error}") from None

    def knowledge(self, history: History) -> Knowledge:
        if self._first is None:
            return self._knowledge
        return replace(self._knowledge, relevant_from=max(0, self._first - history.start))

    def prepare(self, history: History) -> Prepared:
        return prepare(
            history.values,
            self.reading.timeline.frequency,
            season_length=self.reading.season_length,
            knowledge=self.knowledge(history),
        )

    def scale_for(self, rules: RuleSet) -> Scale | None:
        if not rules.needs_a_scale:
            return None
        features = []
        for history in sample_of(self.reading.series):
            with suppress(ValueError):  # It is reported when its turn comes.
                features.append(describe(self.prepare(history), rules.thresholds))
        if (scale := rules.scale_of(features)) is None:
            tell(f"With under {FEWEST_TO_RANK} series there are no ranks, so the cut-offs apply.")
        return scale

    def warn(self, history: History, text: str) -> None:
        """Said once at the end, with the series that it concerns."""
        if text:
            self._warnings[text].append(quoted(history.key))

    def rows(self, rows_for: Callable[[History], Iterable[Row]]) -> Iterator[Row]:
        with on_first_compile(lambda: tell("Compiling the methods. This happens once.")):
            for history in self.reading.series:
                try:
                    rows = list(rows_for(history))
                except Exception as error:  # One bad series never stops a batch.
                    self.warn(history, f"Left out after an error: {error}.")
                else:
                    yield from rows
        for text, keys in self._warnings.items():
            tell(f"{text} Series: {some_of(keys)}.", warning=True)
