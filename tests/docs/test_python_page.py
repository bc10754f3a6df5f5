import re
import shutil

import islands
from tests.running import ROOT

PAGE = (ROOT / "docs/python.md").read_text(encoding="utf-8")


def test_the_examples_run_and_write_their_files(tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for example in re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL):
        exec(example, names)
    assert "duration" in capsys.readouterr().out
    assert islands.read("monday.xlsx").jobs[0].lot_size == 200
    assert all((tmp_path / name).stat().st_size > 1000 for name in ("plan.html", "plan.png"))


def test_every_public_name_exists_and_is_on_the_page():
    for name in set(islands.__all__) - {"__version__"}:
        assert getattr(islands, name).__name__ == name
        assert re.search(rf"`{name}[`(]", PAGE), name
