"""What a list of warnings gives its reader: how many, how many come true, what it misses."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Counts:
    """In an average cycle."""

    warnings: float
    come_true: float
    missed: float

    @property
    def large_changes(self) -> float:
        return self.come_true + self.missed

    @property
    def share_true(self) -> float | None:
        return self.come_true / self.warnings if self.warnings else None

    @property
    def share_missed(self) -> float | None:
        return self.missed / self.large_changes if self.large_changes else None


@dataclass(frozen=True)
class Replay:
    """The severity of each replayed case that could have been listed, by what then happened."""

    cases: int  # A case is one series at one origin. This counts those set apart too.
    large: list[float]
    ordinary: list[float]

    def counts(self, threshold: float, series: int) -> Counts:
        """For a cycle of so many series, however many were replayed."""
        caught = sum(one >= threshold for one in self.large)
        false = sum(one >= threshold for one in self.ordinary)
        scale = series / self.cases
        return Counts(scale * (caught + false), scale * caught, scale * (len(self.large) - caught))
