import re
import shlex

import openpyxl
import pytest

from fdss.command.main import main
from tests.processes import PROJECT

EXAMPLES = re.findall(
    r"```csv\n(.*?)```\s+```console\n\$ fdss (.*?)\n(.*?)```",
    "".join((PROJECT / "docs" / name).read_text("utf-8") for name in ("files.md", "calendars.md")),
    re.DOTALL,
)
AWKWARD = "series,period,value\n=1+1,2024-01-01,8123456789.125\n=1+1,2024-02-01,-2.0\n"


@pytest.mark.parametrize("number", range(len(EXAMPLES)))
def test_the_examples_in_the_docs_print_what_they_say(number, tmp_path, capsys):
    content, command, printed = EXAMPLES[number]
    (tmp_path / "file").write_text(content)
    assert (
        main([str(tmp_path / "file") if word == "FILE" else word for word in shlex.split(command)])
        == 0
    )
    assert capsys.readouterr().out == printed


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_an_output_file_holds_no_live_formula_and_reads_back_the_same(name, tmp_path, capsys):
    source, output = tmp_path / "in.csv", tmp_path / name
    source.write_text(AWKWARD)
    assert main(["read", str(source), "--output", str(output)]) == 0
    if name.endswith("csv"):
        assert output.read_text().splitlines()[1].startswith("'=1+1")
    else:
        assert [cell.data_type for cell in openpyxl.load_workbook(output).active[2]] == [
            "s",
            "d",
            "n",
        ]
    assert main(["read", str(output)]) == 0
    assert capsys.readouterr().out == AWKWARD


def test_bad_input_exits_2_with_a_sentence_and_no_data(tmp_path, capsys):
    assert main(["read", str(tmp_path / "absent.csv")]) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert printed.err.endswith("absent.csv: No such file or directory.\n")
