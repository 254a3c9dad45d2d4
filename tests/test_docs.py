"""The docs' examples run, and their links lead somewhere."""

import re
import shlex
import subprocess
import sys

import pytest

from fdss.command.main import main
from tests.processes import PROJECT, SHOP_SALES

PAGES = {
    path: path.read_text("utf-8") for path in (PROJECT / "README.md", *PROJECT.glob("docs/*.md"))
}
COMMANDS = re.findall(r"^\$ fdss (.*)\n(.*)", PAGES[PROJECT / "docs/command.md"], re.MULTILINE)
EXTENSIONS = re.findall(r"```python\n(.*?)```", PAGES[PROJECT / "docs/architecture.md"], re.DOTALL)


@pytest.mark.parametrize(("command", "header"), COMMANDS)
def test_a_command_prints_the_columns_shown(command, header, capsys):
    words = [str(SHOP_SALES) if word == "sales.csv" else word for word in shlex.split(command)]
    assert main(words) == 0
    assert re.fullmatch(header.replace("…", ".*"), capsys.readouterr().out.splitlines()[0])


@pytest.mark.parametrize("code", EXTENSIONS, ids=["method", "rule", "advice"])
def test_an_extension_works_as_shown(code):
    assert subprocess.run([sys.executable, "-c", code], cwd=PROJECT).returncode == 0


def test_every_link_leads_to_a_file_and_a_heading():
    links = [
        (page, link) for page, text in PAGES.items() for link in re.findall(r"\]\((.*?)\)", text)
    ]
    assert len(links) > 30
    for page, link in links:
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        headings = re.findall(r"^#+ (.*)", PAGES.get(target, ""), re.MULTILINE)
        assert anchor in [
            "",
            *(re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings),
        ], link
