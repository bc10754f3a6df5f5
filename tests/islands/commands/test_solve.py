import contextlib
import json
import os
import pty
import subprocess
import sys
import time

import pytest

from islands.commands.searching import WRITING_SECONDS
from tests.running import ROOT, SMALL_DAY, call, checked_value

BRIEFLY = ["--islands", "1", "--time-limit", "0.3"]


def one_bench(folder, dues, name="bench"):
    """Each job takes 10 minutes."""
    jobs = [{"id": f"[b]{n}", "due": due, "operations": [{"times": {"m": 10}}]} for n, due in enumerate(dues)]
    (folder / "in.json").write_text(json.dumps({"name": name, "machines": [{"id": "m"}], "jobs": jobs}))
    return folder / "in.json"


def test_the_summary_names_the_value_and_the_files(tmp_path):
    result = call("solve", SMALL_DAY, "--islands", 1, "--epochs", 1, "-o", "a.json", "-o", "a.csv")
    assert f"flow_time {checked_value(SMALL_DAY, tmp_path / 'a.json')}, every rule is kept" in result.stdout
    assert "Wrote a.json\nWrote a.csv" in result.stdout
    assert "best" in result.stderr


def test_the_default_output_stays_in_the_current_folder(tmp_path):
    result = call("solve", one_bench(tmp_path, [10], name="../a/b"))
    assert "Wrote _a_b.schedule.json" in result.stdout
    assert "proved optimal" in result.stdout
    assert (tmp_path / "_a_b.schedule.json").exists()


def test_a_provably_late_job_is_written_with_status_3(tmp_path):
    result = call("solve", one_bench(tmp_path, [5]), *BRIEFLY, status=3)
    assert "impossible" in result.stderr
    assert "proved impossible" in result.stdout
    assert "[b]0" in result.stdout
    written = json.loads((tmp_path / "bench.schedule.json").read_text())
    assert (written["feasible"], written["value"]) == (False, 10)


def test_lateness_without_a_proof_is_only_not_found(tmp_path, monkeypatch):
    monkeypatch.setattr("islands.diagnosis.all_proofs", lambda *_: [])
    result = call("solve", one_bench(tmp_path, [10, 10]), *BRIEFLY, status=3)
    assert "was not found" in result.stdout
    assert "impossible" not in result.output


def test_start_from_says_what_it_mended(tmp_path):
    call("solve", one_bench(tmp_path, [50, 50]), *BRIEFLY, "-o", "plan.json")
    changed = one_bench(tmp_path, [50, 50, 50])
    result = call("solve", changed, *BRIEFLY, "--start-from", "plan.json", "-o", "plan.json")
    assert "was mended" in result.stdout
    assert checked_value(changed, tmp_path / "plan.json") == 60


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["-o", "plan.docx"], "plan.docx"),
        (["-o", "nowhere/plan.json"], "nowhere"),
        (["-o", SMALL_DAY], "overwrite"),
        (["--config", "missing.toml"], "missing.toml"),
        (["--recipes", "gaa1"], "gaa1"),
        (["--time-limit", "soon"], "10m"),
        (["--islands", "0"], "whole number from 1"),
        (["--start-from", "missing.json"], "missing.json"),
    ],
)
def test_bad_usage_is_refused_before_compiling(monkeypatch, arguments, words):
    monkeypatch.setattr(
        "islands.control.context.RunContext.compile", lambda _: pytest.fail("it got as far as compiling")
    )
    assert words in call("solve", SMALL_DAY, *arguments, status=2).stderr


def test_a_first_compilation_is_announced_and_not_counted(tmp_path, monkeypatch):
    real, skipped = time.monotonic, []
    monkeypatch.setattr(time, "monotonic", lambda: real() + sum(skipped))
    monkeypatch.setattr("islands.engines.compilation.is_compiled", lambda *_: False)
    monkeypatch.setattr("islands.engines.compilation.compile_kernels", lambda _: skipped.append(5000))
    result = call("solve", SMALL_DAY, "--islands", 1, "--time-limit", 1000, "--epochs", 1)
    assert "Compiling" in result.stderr
    assert "all epochs are done" in result.stdout


def test_a_terminal_gets_a_live_display():
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "islands", "solve", SMALL_DAY, "--islands", "1", "--epochs", "1"]
    env = {**os.environ, "TERM": "xterm", "PYTHONPATH": str(ROOT)}
    with subprocess.Popen(command, stderr=theirs, stdout=subprocess.PIPE, env=env) as process:
        os.close(theirs)
        shown = b""
        with open(ours, "rb", buffering=0) as screen, contextlib.suppress(OSError):
            while chunk := screen.read(4096):
                shown += chunk
        assert b"\x1b" not in process.stdout.read()
    assert process.returncode == 0
    assert b"recipe" in shown
    assert shown.rindex(b"\x1b[?25h") > shown.rindex(b"\x1b[?25l")  # the cursor is given back


def test_slow_pictures_do_not_take_the_whole_search(monkeypatch):
    monkeypatch.setitem(WRITING_SECONDS, ".json", (60.0, 0.0))
    assert "on 1 island (" in call("solve", SMALL_DAY, "--islands", 1, "--time-limit", 2).stdout


def test_a_run_without_a_search_says_so(tmp_path):
    said = call("solve", one_bench(tmp_path, [10])).stdout
    assert "The first schedule was kept without a search: the lower bound was reached" in said
    assert (
        "0 islands"
        not in said + call("solve", "in.json", "--run-dir", "run").stdout + call("resume", "run").stdout
    )


def test_an_overdue_order_brings_the_advice_to_let_orders_be_late(tmp_path):
    advice = "add --objective tardiness"
    assert advice in call("solve", one_bench(tmp_path, [0, 50]), *BRIEFLY, status=3).stdout
    assert advice not in call("solve", one_bench(tmp_path, [5, 50]), *BRIEFLY, status=3).stdout
