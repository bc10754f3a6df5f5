import subprocess
import sys

from islands import formats
from tests.islands.formats.samples import DATA, ROOT, small_kitchen


def convert(source, target):
    command = [sys.executable, "-m", "islands", "convert", source, target]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


def test_tables_to_workbook_to_json(tmp_path):
    assert convert(DATA / "tables" / "as-saved", tmp_path / "day.xlsx").returncode == 0
    done = convert(tmp_path / "day.xlsx", tmp_path / "day.json")
    assert "jobs: 4, machines: 5, operations: 22" in done.stdout
    assert formats.read(tmp_path / "day.json") == small_kitchen()


def test_refusals_have_status_2_and_write_nothing(tmp_path):
    source = tmp_path / "day.json"
    formats.write_instance(small_kitchen(), source)
    for target, words in [(source, "would overwrite"), (tmp_path / "day.fjs", "cannot be written as .fjs")]:
        done = convert(source, target)
        assert (done.returncode, words in done.stderr, "Traceback" in done.stderr) == (2, True, False)
    assert list(tmp_path.iterdir()) == [source]
