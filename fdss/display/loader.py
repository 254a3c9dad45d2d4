"""Templates are indented for those who read them. Pages are sent without the indentation."""

import re

from django.template import Origin
from django.template.loaders import filesystem

INDENTATION = re.compile(r"^ +", re.MULTILINE)


class UnindentingLoader(filesystem.Loader):
    """Line breaks stay, so an error names the right line. Values and mails are not touched."""

    def get_contents(self, origin: Origin) -> str:
        source: str = super().get_contents(origin)
        return INDENTATION.sub("", source) if origin.name.endswith(".html") else source
