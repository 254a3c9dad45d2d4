"""A page's markup without the whitespace that a browser ignores."""

import re

BLOCKS = "button|dd|div|dt|h[1-3]|label|legend|li|option|p|summary|td|th|tr"
TEXTAREA = re.compile(r"(<textarea.*?</textarea>)", re.DOTALL)
SPACES = re.compile(r"[ \n]{2,}|\n")
BLOCK_TAG = re.compile(rf" ?(</?(?:{BLOCKS})\b[^>]*>) ?")


def collapsed(html):
    """So that a test finds a sentence wherever its template breaks the line."""
    parts = TEXTAREA.split(html)
    parts[::2] = [
        BLOCK_TAG.sub(r"\1", SPACES.sub(" ", part).replace(" >", ">")) for part in parts[::2]
    ]
    return "".join(parts)
