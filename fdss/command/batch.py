"""What the commands that compute share: stated knowledge, and going on past a bad series."""

import json
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from copy import copy
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Self, TypeVar

from fdss.command.cores import core_count, in_chunks
from fdss.command.effects import Foresight, add_effect_arguments
from fdss.command.files import tell, whole_number
from fdss.errors import InputError
from fdss.tables.parsing.periods import period_named
from fdss.tables.reading import Reading, SeriesData, quoted, some_of
from forecasting.borrowing.groups import Member
from forecasting.context import ESTIMATES, MAX_HORIZON, Context, Estimate
from forecasting.effects.known import Known
from forecasting.effects.pool import LearningPool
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

T = TypeVar("T")
PROGRESS_DELAY = 1.0  # Seconds.


def add_batch_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--jobs", type=whole_number(1024), metavar="N", help="processes; by default one a core"
    )
    parser.add_argument(
        "--no-borrowing", action="store_true", help="series take no season or effect from others"
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="state a feature for every series, such as causal_forces=growth or relevant_from=2020",
    )
    add_effect_arguments(parser)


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
    add_batch_arguments(parser)
    add_estimate_argument(parser)


def add_estimate_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--estimate",
        choices=list(map(str, ESTIMATES)),
        default="mean",
        help="mean, the default, sums right; median has the least absolute error",
    )


class Batch:
    def __init__(self, arguments: Namespace, reading: Reading) -> None:
        self.reading, self._estimate = reading, Estimate(getattr(arguments, "estimate", "mean"))
        self.foresight, self._borrows = Foresight(arguments, reading), not arguments.no_borrowing
        self.known_of_totals: dict[str, Known] = {}
        self.pool = self._pool_of(reading.series)
        self._warnings: list[tuple[str, str]] = []
        self._said: dict[str, dict[str, None]] = defaultdict(dict)  # Each warning's series.
        self._jobs = arguments.jobs or core_count()
        # Rows that go to the terminal are progress enough, and a bar would garble them.
        self._shows_progress = sys.stderr.isatty() and bool(
            arguments.output or not sys.stdout.isatty()
        )
        if malformed := [pair for pair in arguments.set if "=" not in pair]:
            raise InputError(f"--set takes NAME=VALUE, not {quoted(malformed[0])}.")
        stated = {name.strip(): text for name, text in (one.split("=", 1) for one in arguments.set)}
        first = stated.pop("relevant_from", None)
        self._first = None if first is None else period_named(first, reading.timeline)
        try:
            self._knowledge = Knowledge.from_text(stated)
        except ValueError as error:
            raise InputError(f"--set: {error}") from None

    def knowing_only(self, series: list[SeriesData]) -> Self:
        """For a past origin, at which all is learned again. Its warnings join this batch's."""
        earlier = copy(self)
        earlier.reading, earlier._warnings = replace(self.reading, series=series), []
        earlier.pool = self._pool_of(series)
        return earlier

    def _pool_of(self, series: list[SeriesData]) -> LearningPool:
        reading, timeline = self.reading, self.reading.timeline
        shared = Context(
            days_of=timeline.days if timeline.dated else None,
            is_percentage=reading.precedent.percentages,
            estimate=self._estimate,
        )
        members = map(self.foresight.member, series)
        return LearningPool(
            members, timeline.frequency, reading.season_length, shared, borrows=self._borrows
        )

    def knowledge(self, history: SeriesData) -> Knowledge:
        if self._first is None:
            return self._knowledge
        return replace(self._knowledge, relevant_from=max(0, self._first - history.start))

    def member(self, history: SeriesData) -> Member:
        member, known = self.foresight.member(history), self.known_of_totals.get(history.key)
        return member if known is None else replace(member, known=known)

    def context(self, history: SeriesData) -> Context:
        return self.pool.context(self.member(history))

    def prepare(self, history: SeriesData) -> Prepared:
        return prepare(
            history.values,
            self.reading.timeline.frequency,
            season_length=self.reading.season_length,
            knowledge=self.knowledge(history),
            context=self.context(history),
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

    def warn(self, history: SeriesData, text: str) -> None:
        """Said once at the end, with the series that it concerns."""
        if text:
            self._warnings.append((text, history.key))

    def rows(self, rows_for: Callable[[SeriesData], Iterable[T]]) -> Iterator[T]:
        """`rows_for` may be sent to other processes, so it is a method or a module's function."""
        yield from self.results(rows_for, self.reading.series)
        self.tell_warnings()

    def results(
        self, rows_for: Callable[[SeriesData], Iterable[T]], series: Sequence[SeriesData]
    ) -> Iterator[T]:
        """One of several passes, whose warnings wait for `tell_warnings`."""
        work, count = partial(self._chunk, rows_for, series), len(series)
        with (
            on_first_compile(lambda: tell("Compiling the methods. This happens once.")),
            _progress(count, is_shown=self._shows_progress) as advance,
        ):
            for chunk, (rows, said) in in_chunks(work, count, self._jobs):
                advance(len(chunk))
                yield from rows
                for text, key in said:
                    self._said[text][key] = None

    def tell_warnings(self) -> None:
        for text, keys in self._said.items():
            tell(f"{text} Series: {some_of(list(map(quoted, keys)))}.", warning=True)
        self._said.clear()

    def _chunk(
        self,
        rows_for: Callable[[SeriesData], Iterable[T]],
        series: Sequence[SeriesData],
        chunk: range,
    ) -> tuple[list[T], list[tuple[str, str]]]:
        rows: list[T] = []
        for history in series[chunk.start : chunk.stop]:
            try:
                rows += list(rows_for(history))
            except Exception as error:  # One bad series never stops a batch.
                self.warn(history, f"Left out after an error: {error}.")
        said, self._warnings = self._warnings, []
        return rows, said


@contextmanager
def _progress(count: int, *, is_shown: bool) -> Iterator[Callable[[int], object]]:
    if not is_shown:
        yield lambda _: None
        return
    from tqdm import tqdm

    tqdm.monitor_interval = 0  # No thread of its own, which must not be forked.
    with tqdm(total=count, unit=" series", delay=PROGRESS_DELAY, leave=False) as bar:
        yield bar.update
