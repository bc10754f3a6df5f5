import shutil

import pytest

from decode.cache import kernel_folder
from islands.engines import compilation
from tests.running import ROOT, call


def test_a_full_cache_is_only_named():
    result = call("compile")
    assert result.stdout == f"The compiled search is in {kernel_folder()}\n"
    assert not result.stderr
    assert list(kernel_folder().rglob("*.nbc"))


def test_an_empty_cache_is_filled_once(tmp_path, monkeypatch):
    compiled = []
    monkeypatch.setattr(compilation, "kernel_folder", lambda: tmp_path / "kernels-new")
    monkeypatch.setattr(compilation, "_compile_in_children", lambda _: compiled.append(True))
    call("compile")
    assert compilation.is_compiled()
    call("compile")
    assert len(compiled) == 1


def test_a_failed_compilation_is_status_1_and_leaves_the_cache_incomplete(tmp_path, monkeypatch):
    monkeypatch.setattr(compilation, "kernel_folder", lambda: tmp_path / "kernels-new")
    monkeypatch.setattr("sys.executable", "false")
    assert "compiling the search into" in call("compile", status=1).stderr
    assert not compilation.is_compiled()


@pytest.mark.parametrize(
    ("name", "parts"), [("kitchen.xlsx", compilation.CORE), ("shop.jsp", compilation.ALL)]
)
def test_a_first_run_compiles_what_its_instance_needs(name, parts, tmp_path, monkeypatch):
    compiled = []
    monkeypatch.setattr(compilation, "kernel_folder", lambda: tmp_path / "kernels-new")
    monkeypatch.setattr(compilation, "_compile_in_children", compiled.extend)
    shutil.copy(ROOT / "examples" / "kitchen.xlsx", tmp_path)
    (tmp_path / "shop.jsp").write_text("2 2\n0 3 1 2\n1 4 0 1\n")
    call("solve", tmp_path / name, "--islands", 1, "--epochs", 1, "-o", tmp_path / "plan.json")
    assert tuple(compiled) == parts
