import json
import subprocess
import sys
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import pytest

from islands.diagnosis import lower_bound
from islands.formats import read, write_instance
from islands.model.errors import InputError
from islands.model.instance import Instance, Job, Machine, Operation, Team
from islands.model.schedule import Schedule, ScheduledOperation
from scripts.bench.cases import Case, select_cases
from scripts.bench.peer import whole_numbers
from scripts.bench.process import run_measured
from scripts.bench.records import Record
from scripts.bench.solve import run_solve
from scripts.bench.summary import print_summary

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests" / "data"
TABLE = ROOT / "scripts" / "reference.csv"


def record(instance="a", solver="one", value=None, **details):
    fields = {"options": [], "seed": 0, "peer": False, "target": 200} | details
    return Record("flow_time", instance, solver, value=value, **fields)


def test_runs_each_variant_keeps_the_results_and_reuses_them(tmp_path):
    command = [
        sys.executable,
        ROOT / "scripts" / "benchmark.py",
        DATA,
        "--only",
        "day-04|mk10",
        "--seeds",
        "1",
    ]
    command += [
        "--out",
        tmp_path,
        "--resume",
        "--variant",
        "good=--epochs 1",
        "--variant",
        "bad=--recipes nil",
    ]
    command += ["--", "--islands", "1"]
    for _ in range(2):
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        good, bad = map(json.loads, (tmp_path / "results.jsonl").read_text().splitlines())
        assert run.returncode == 1
        assert "mk10.fjs is not in" in run.stderr
        assert "Mean gap +0.00%" in run.stdout
    assert good["value"] == good["progress"][-1][1] == 720
    assert all(before[1] > after[1] for before, after in pairwise(good["progress"]))
    assert bad["value"] is None
    assert "status 2" in bad["note"]
    assert (tmp_path / "optimum.png").read_bytes().startswith(b"\x89PNG")


def test_tardiness_instances_are_repeatable_and_cannot_be_kept(tmp_path):
    first, second = (select_cases(DATA, [TABLE], ["tight"], [], [], tmp_path / name)[0] for name in "ab")
    assert first.path.read_bytes() == second.path.read_bytes()
    assert lower_bound(read(first.path), "tardiness") > 0


def test_a_table_of_records_gives_suites_limits_and_published_values(tmp_path, capsys):
    table = tmp_path / "records.csv"
    table.write_text(
        "set,instance,objective,best,proved,peer\n"
        "large,benchmarks/job-shop.txt,makespan,20,yes,23\n"
        "other,kitchen/day-04.json,,720,,\n"
    )
    large, other = select_cases(DATA, [table], ["large", "other"], [], [], tmp_path)
    assert (large.objective, large.seconds, large.target) == ("makespan", 60, 20)
    assert (other.objective, other.seconds, other.published) == ("flow_time", 30, None)
    run = Record.of(large, "one", [], 0)
    run.value = 21
    print_summary([run])
    printed = capsys.readouterr().out
    assert "published peer" in printed and "| 23 " in printed and "1 runs better, 0 equal" in printed
    with pytest.raises(InputError, match="choose from large, other"):
        select_cases(DATA, [table], ["huge"], [], [], tmp_path)


def test_the_small_cases_of_each_rule_get_one_island_and_their_own_objective(tmp_path):
    (tmp_path / "cases").mkdir()
    (tmp_path / "instances").mkdir()
    summed = replace(read(DATA / "kitchen" / "day-04.json"), objective={"flow_time": 1, "setup_time": 20})
    write_instance(summed, tmp_path / "cases" / "setups-cost-more.json")
    records = [ROOT / "scripts" / "records.csv"]
    (case,) = select_cases(tmp_path / "instances", records, ["rule-cases"], ["setups-cost"], [], tmp_path)
    assert (case.seconds, case.options, case.objective) == (5, ["--islands", "1"], summed.objective)


def test_the_peer_is_given_whole_numbers_for_each_machine_and_team():
    machines = [
        Machine("bench", prep=0.5, down=[(4, 6)]),
        Machine("oven", "batch", capacity=2, teams=["ann"]),
    ]
    steps = [
        Operation({"bench": {"ann": 1.5, "bob": 2}}, lot_time=1),
        Operation({"oven": 9, "bench": 1}, min_wait=0.5, max_wait=2.5),
    ]
    teams = [Team("ann", windows=[(0, 50)]), Team("bob", size=2)]
    problem = whole_numbers(Instance(machines, [Job("pie", steps, quantity=4, lot_size=3)], teams=teams))
    assert problem["machines"][0]["windows"] == [(1, 4), (6, None)]
    (job,) = problem["jobs"]
    assert [lot["modes"] for lot in job["lots"]] == [
        [[("bench", "ann", 6), ("bench", "bob", 7)], [("bench", None, 3)]],
        [[("bench", "ann", 3), ("bench", "bob", 3)], [("oven", "ann", 9), ("bench", None, 1)]],
    ]
    assert (job["steps"][1]["min_wait"], job["steps"][1]["max_wait"]) == (1, 2)


def test_a_schedule_that_breaks_a_rule_has_no_value():
    path = DATA / "cases" / "exact-decimals.json"
    instance = read(path)
    too_quick = Schedule([ScheduledOperation(instance.jobs[0].id, 1, 1, instance.machines[0].id, 0, 1)])
    judged = record()
    judged.judge(Case("optimum", "decimals", path, "flow_time", 7), instance, too_quick)
    assert judged.value is None
    assert "breaks a rule" in judged.note


def test_a_second_checker_gets_both_files_as_json_and_may_refuse(tmp_path):
    judge = tmp_path / "judge.py"
    judge.write_text(
        "import json, sys\n"
        "instance, schedule = (json.load(open(name)) for name in sys.argv[1:])\n"
        "print(instance['jobs'][0]['id'], 'is', schedule['objective'])\n"
        "sys.exit(1)\n"
    )
    judged = record(options=["--islands", "1", "--epochs", "1"])
    run_solve(judged, tmp_path, Case("a", "b", DATA / "benchmarks" / "job-shop.txt", "makespan", 1), judge)
    assert (judged.value, judged.note) == (None, "judge.py refuses it: J1 is makespan")


def test_summary_gives_gaps_the_peers_best_and_the_difference_between_variants(capsys):
    print_summary(
        [
            record("a", "one", 210),
            record("b", "one", 200),
            record("a", "two", 189, progress=[(1.0, 250), (4.0, 205), (9.0, 189)]),
            record("b", "two", 204),
            record("a", "pyjobshop-2", 300, peer=True),
            record("a", "pyjobshop-8", 205, peer=True),
            record("b", "pyjobshop-2", peer=True, note="no schedule"),
        ]
    )
    one, two = capsys.readouterr().out.split("## flow_time: two")
    assert "Mean gap +2.50%, worst run +5.00% (a)" in one
    assert "205 (pyjobshop-8)" in one
    assert "0 runs better, 0 equal, 1 worse (a)" in one
    assert "Against one: -4.00% in the mean" in two
    assert "after 4.0 s" in two


@pytest.mark.skipif(sys.platform != "linux", reason="memory is read from /proc")
def test_peak_memory_is_that_of_the_largest_descendant(tmp_path):
    hungry = "import time; held = b'x' * (150 << 20); time.sleep(2)"
    parent = f"import subprocess, sys; subprocess.run([sys.executable, '-c', {hungry!r}])"
    measured = record()
    assert run_measured([sys.executable, "-c", parent], tmp_path / "log.txt", measured) == 0
    assert 150 <= measured.peak_mb < 200
