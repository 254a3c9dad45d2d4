"""Which of a dataset's series a later file means, when it writes a name in another way."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Matches:
    """Each from the file's key to the dataset's."""

    taken: dict[str, str] = field(default_factory=dict)
    doubtful: dict[str, str] = field(default_factory=dict)  # These stay new series.


def match_keys(given: Collection[str], known: Collection[str]) -> Matches:
    """Letter case and spacing are ignored where that leaves one key on each side."""
    alike = defaultdict(list)
    for key in known:
        alike[_folded(key)].append(key)
    in_the_file, matches = Counter(map(_folded, given)), Matches()
    for key in given:
        if (ours := alike.get(_folded(key))) and key not in ours:
            is_clear = len(ours) == in_the_file[_folded(key)] == 1
            (matches.taken if is_clear else matches.doubtful)[key] = ours[0]
    return matches


def _folded(key: str) -> str:
    return " ".join(key.casefold().split())
