"""The names in a product's plan, as people type them."""

from fdss.errors import InputError
from fdss.series.matching import match_keys
from fdss.series.models import Cycle
from fdss.series.naming import differences, former_keys
from fdss.tables.columns.keys import KEY_JOINT
from fdss.tables.reading import quoted

MOST_AT_ONCE = 1_000


class Keys:
    """The cycle's series, by names as people type them."""

    def __init__(self, cycle: Cycle) -> None:
        self._all = dict.fromkeys(cycle.histories.values_list("series__key", flat=True))
        self._former = former_keys(cycle.dataset)

    def known(self, text: str) -> str | None:
        return (
            text
            if text in self._all
            else match_keys([text], self._all, self._former).taken.get(text)
        )

    def needed(self, text: str) -> str:
        if key := self.known(text) or self.known(_spaced(text)):
            return key
        raise InputError(f"There is no series {quoted(text)}. Write its name as the worklist does.")

    def new(self, text: str, like_key: str) -> str:
        """With as many parts as its like, it is spaced as in files, so that its sales find it."""
        is_joined = 0 < like_key.count(KEY_JOINT) == _spaced(text).count(KEY_JOINT)
        key = _spaced(text) if is_joined else text
        return self.known(text) or self.known(key) or key

    def everywhere(self, keys: list[str]) -> list[list[str]]:
        """The same new name and likes for each other store, say, that sells the first like."""
        like, changed = keys[1].split(KEY_JOINT), differences(keys[1], keys[0])
        if not 0 < len(changed) < len(like):
            raise InputError(
                f"For that, the name must differ from {quoted(keys[1])} in one part only."
            )
        found = [keys]
        for other in self._all:
            parts = other.split(KEY_JOINT)
            moved = differences(keys[1], other)
            if len(parts) == len(like) and moved and not moved.keys() & changed.keys():
                own = [
                    KEY_JOINT.join(moved.get(part, part) for part in key.split(KEY_JOINT))
                    for key in keys
                ]
                found.append([own[0], *(key for key in own[1:] if key in self._all)])
        if len(found) > MOST_AT_ONCE:
            raise InputError(
                f"That would add {len(found):,} series. The limit is {MOST_AT_ONCE:,}."
            )
        return found


def _spaced(text: str) -> str:
    return KEY_JOINT.join(part.strip() for part in text.split(KEY_JOINT.strip()))
