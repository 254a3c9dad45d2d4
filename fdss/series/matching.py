"""Which of a dataset's series a later file means, when it writes a name in another way."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Matches:
    """Each from the file's key to the dataset's."""

    taken: dict[str, str] = field(default_factory=dict)
    doubtful: dict[str, str] = field(default_factory=dict)  # These stay new series.


def match_keys(
    given: Collection[str], known: Collection[str], former: Mapping[str, str] | None = None
) -> Matches:
    """Letter case and spacing are ignored where that leaves one key on each side.

    `former` has what renamed series were called, with what they are called now.
    """
    alike = defaultdict(list)
    for key in known:
        alike[_folded(key)].append(key)
    in_the_file, matches = Counter(map(_folded, given)), Matches()
    for key in given:
        if (ours := alike.get(_folded(key))) and key not in ours:
            is_clear = len(ours) == in_the_file[_folded(key)] == 1
            (matches.taken if is_clear else matches.doubtful)[key] = ours[0]
    renamed = {_folded(old): new for old, new in (former or {}).items()}
    for key in given:
        if _folded(key) not in alike and (new := renamed.get(_folded(key))):
            is_clear = _folded(new) not in in_the_file and new not in matches.taken.values()
            (matches.taken if is_clear else matches.doubtful)[key] = new
    return matches


def _folded(key: str) -> str:
    return " ".join(key.casefold().split())
