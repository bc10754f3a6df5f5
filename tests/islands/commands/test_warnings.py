"""A warning about the input is said at once, said again where it cannot scroll away, and can be a refusal."""

import csv
import json
import os
from pathlib import Path

import pytest

import islands
from tests.running import call

BRIEFLY = ["--islands", 1, "--epochs", 1]
SHOP = "2 2\n1 2 1 9 1 4\n1 1 2 3\n"  # the first step lists machine 1 twice
COMMANDS = {
    "check": ["check", "shop.fjs"],
    "check a plan": ["check", "shop.fjs", "plan.json"],
    "solve": ["solve", "shop.fjs", "-o", "out.html", *BRIEFLY],
    "exact": ["exact", "shop.fjs", "-o", "out.html"],
    "report": ["report", "shop.fjs", "plan.json", "-o", "out.html"],
    "convert": ["convert", "shop.fjs", "out.json"],
}


@pytest.fixture
def warning():
    Path("shop.fjs").write_text(SHOP)
    steps = [("J1", "M1", 4), ("J2", "M2", 3)]
    entries = [{"job": j, "lot": 1, "step": 1, "machine": m, "start": 0, "end": end} for j, m, end in steps]
    Path("plan.json").write_text(json.dumps({"operations": entries}))
    with pytest.warns(islands.InputWarning) as heard:
        islands.read("shop.fjs")
    return str(heard[0].message)


def is_on_the_page(warning, page="out.html"):
    return max(warning.split("'"), key=len) in Path(page).read_text("utf-8")


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_warns_at_once_and_ends_with_the_warning(name, warning):
    done = call(*COMMANDS[name])
    assert done.stderr.splitlines().count(f"warning: {warning}") == 1
    assert done.stdout.splitlines()[-1] == f"warning: {warning}"
    assert "out.html" not in COMMANDS[name] or is_on_the_page(warning)


@pytest.mark.parametrize("name", COMMANDS)
def test_strict_refuses_and_writes_nothing(name, warning):
    assert warning in call(*COMMANDS[name], "--strict", status=2).stderr.partition("error")[2]
    assert sorted(os.listdir()) == ["plan.json", "shop.fjs"]


def test_strict_passes_clean_input():
    Path("shop.fjs").write_text("2 2\n1 1 1 4\n1 1 2 3\n")
    assert "warning" not in call(*COMMANDS["solve"], "--strict").output


def test_a_kept_rule_is_not_claimed_without_the_doubt(warning):
    assert "every rule is kept, but see 1 warning below" in call(*COMMANDS["solve"]).stdout


def test_a_run_directory_remembers(warning):
    call("solve", "shop.fjs", "--run-dir", "run", *BRIEFLY)
    os.remove("shop.fjs")
    assert f"warning: {warning}" in call("resume", "run", "-o", "out.html").stdout
    assert is_on_the_page(warning)
    assert f"warning: {warning}" in call("status", "run").stdout
    assert islands.resume("run").warnings == [warning]


def test_a_run_directory_forgets_what_was_mended(warning):
    call("solve", "shop.fjs", "--run-dir", "run", *BRIEFLY)
    Path("shop.fjs").write_text(SHOP.replace("2 1 9 1 4", "1 1 4"))
    assert "warning" not in call("solve", "shop.fjs", "--run-dir", "run", *BRIEFLY).output
    assert "warning" not in call("resume", "run").output


def test_a_batch_keeps_each_instances_warnings(warning, monkeypatch):
    monkeypatch.setattr("islands.control.machine.is_posix", lambda: False)  # spares starting Ray
    for _ in "first", "skipped":
        assert f"warning: {warning}" in call("batch", "shop.fjs", "--out", "plans", *BRIEFLY).stdout
        with Path("plans/summary.csv").open(encoding="utf-8") as file:
            assert [(row["state"], row["warnings"]) for row in csv.DictReader(file)] == [("solved", warning)]
    assert "bad input" in call("batch", "shop.fjs", "--out", "strict", "--strict", status=2).stdout


def test_python_carries_them_from_the_file_to_the_page(warning):
    with pytest.warns(islands.InputWarning) as heard:
        instance = islands.read("shop.fjs")
    assert heard[0].filename == __file__
    result = islands.solve(instance, islands=1, epochs=1)
    assert warning in repr(result)
    islands.write_schedule(instance, result, "out.html")
    assert is_on_the_page(warning)
    with pytest.raises(islands.InputError, match="strict"):
        islands.read("shop.fjs", strict=True)
