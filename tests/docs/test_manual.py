"""The tutorial and the pages on reports and replanning do what they say."""

import contextlib
import os
import re
import shlex
import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest

import islands
from tests.running import ROOT, call


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    return tmp_path


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL)


def follow(page, folder, limit="--islands 1 --epochs 1"):
    # One island and one epoch stand in for the time limits, which would only make the test slow.
    commands = re.sub(r"--time-limit \d+", limit, "".join(blocks(page, "sh")))
    done = SimpleNamespace(stdout="", stderr="")
    with contextlib.chdir(folder):
        for program, *arguments in map(shlex.split, commands.replace("\\\n", "").splitlines()):
            if program != "islands":
                subprocess.run([program, *arguments], check=True)
                continue
            result = call(*arguments)
            done.stdout, done.stderr = done.stdout + result.stdout, done.stderr + result.stderr
    return done


def test_a_day_in_a_factory_leads_from_an_export_to_the_next_mornings_plan(folder):
    done = follow("factory-day.md", folder)
    assert "warning" not in done.stderr, done.stderr
    assert blocks("factory-day.md", "text")[0] in done.stdout
    assert 'shipped or withdrawn: "4101"' in done.stdout and "the schedule keeps every rule" in done.stdout
    saved = islands.read(folder / "works.replanned.json")
    assert [row.end for row in saved.fixed if row.job == "4103"] == [360 + 25 * 20]
    assert "North Lifts" in (folder / "tuesday.html").read_text("utf-8")


def test_the_tutorial_leads_from_the_workbook_to_a_wall_chart_and_through_a_breakdown(folder):
    done = follow("tutorial.md", folder)
    [promised] = blocks("tutorial.md", "text")
    assert promised in done.stdout
    assert "the schedule keeps every rule" in done.stdout
    assert "Keeps every rule" in (folder / "plan.html").read_text("utf-8")
    assert (folder / "wall.pdf").read_bytes().startswith(b"%PDF")
    assert "Old plan" in (folder / "plan-2.html").read_text("utf-8")
    saved = islands.read(folder / "monday.replanned.json")
    assert {each.id: each.down for each in saved.machines if each.down} == {"oven-1": [(540, 660)]}


def test_the_replanning_example_runs(folder, monkeypatch, capsys):
    monkeypatch.chdir(folder)
    [example] = blocks("replanning.md", "python")
    exec(example, {})
    assert "have another machine" in capsys.readouterr().out
    assert "Old plan" in (folder / "plan-2.html").read_text("utf-8")


def test_the_plotting_example_runs(folder):
    [example] = blocks("report.md", "python")
    environment = {**os.environ, "MPLBACKEND": "agg"}
    subprocess.run([sys.executable, "-c", example], cwd=folder, env=environment, check=True)
    assert (folder / "plan.png").read_bytes().startswith(b"\x89PNG")


def test_the_three_questions_are_answered(folder, monkeypatch, capsys):
    done = follow("questions.md", folder, "--time-limit 1 --islands 1")
    assert "warning" not in done.stderr, done.stderr
    assert "can be promised for" in done.stdout and "as it is" in (folder / "what-if.html").read_text("utf-8")
    monkeypatch.chdir(folder)
    exec(*blocks("questions.md", "python"), {})
    assert "Saturdays" in capsys.readouterr().out
