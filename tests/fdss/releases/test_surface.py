"""A program written against a release keeps working."""

import doctest
import re
import shlex

import pytest

from fdss.command.main import main
from tests.fdss.releases.surface import FOLDER, surface
from tests.processes import SHOP_SALES

pytestmark = pytest.mark.parametrize("release", sorted(FOLDER.iterdir()), ids=lambda one: one.name)


def test_nothing_has_gone_and_no_call_needs_more(release):
    then, now = set((release / "surface.txt").read_text("utf-8").splitlines()), set(surface())
    needs = {line for line in then | now if line.endswith(" needed")}
    calls = {tuple(line.split()[:2]) for line in then}
    assert sorted(then - now - needs) == []
    assert sorted(line for line in needs - then if tuple(line.split()[:2]) in calls) == []


def test_its_commands_print_the_same_columns(release, capsys):
    examples = re.findall(r"\$ fdss (.*)\n(.*)", (release / "command.txt").read_text("utf-8"))
    assert examples
    for command, header in examples:
        words = [str(SHOP_SALES) if one == "sales.csv" else one for one in shlex.split(command)]
        assert main(words) == 0
        assert re.fullmatch(header.replace("…", ".*"), capsys.readouterr().out.splitlines()[0])


def test_its_python_examples_give_the_same_answers(release):
    result = doctest.testfile(str(release / "python.txt"), module_relative=False, encoding="utf-8")
    assert result.attempted
    assert not result.failed
