import subprocess

from tests.processes import FDSS, environment


def test_a_data_folder_that_cannot_be_made_is_named_with_the_remedy(tmp_path):
    (tmp_path / "a file").touch()
    folder = tmp_path / "a file" / "data"
    command = [FDSS, "serve", "--port", "0", "--data-dir", folder]
    result = subprocess.run(command, capture_output=True, text=True, env=environment(), timeout=60)
    assert result.returncode == 2
    assert f"Cannot keep data in {folder}" in result.stderr
    assert "Name another folder with --data-dir." in result.stderr
