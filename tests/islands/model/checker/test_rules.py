"""Teams, pauses, waits and fixed work. Each expected time is worked out by hand."""

from dataclasses import replace

import pytest

from islands.model.checker import check
from islands.model.instance import FixedOperation, Instance, Job, Machine, Operation, SetupTable, Team
from islands.model.schedule import Schedule
from islands.model.schedule import ScheduledOperation as Entry
from tests.greedy import greedy_schedule
from tests.random_instances import random_instance_with_rules


def shop(machines, jobs="a", time=10, **options):
    """Jobs of one step that any of the machines can do."""
    times = {machine.id: time for machine in machines}
    return Instance(machines, [Job(name, [Operation(times)]) for name in jobs], **options)


def plan(*rows):
    """Each row is (job or "job step", machine, start, end) and perhaps a team."""
    entries = []
    for which, machine, start, end, *team in rows:
        job, step = [*which.split(), 1][:2]
        entries.append(Entry(job, 1, int(step), machine, start, end, None, *team))
    return Schedule(entries)


def rules(instance, *rows):
    return [violation.rule for violation in check(instance, plan(*rows)).violations]


@pytest.mark.parametrize(
    ("staffing", "size", "second_start", "expected"),
    [
        ({}, 1, 9, ["people"]),
        ({}, 1, 10, []),
        ({}, 2, 0, []),
        ({"people": 2}, 3, 9, ["people"]),
        ({"attended": 2.5}, 1, 2, ["people"]),
        ({"attended": 2.5}, 1, 3, []),
    ],
)
def test_a_team_is_counted_over_all_its_machines(staffing, size, second_start, expected):
    machines = [Machine(name, teams=["cooks"], **staffing) for name in "xy"]
    instance = shop(machines, "ab", teams=[Team("cooks", size=size)])
    second = ("b", "y", second_start, second_start + 10, "cooks")
    assert rules(instance, ("a", "x", 0, 10, "cooks"), second) == expected


def test_a_run_is_staffed_once_by_one_team():
    oven = Machine("oven", "batch", capacity=2, mix=True, teams=["ann", "bob"])
    instance = shop([oven], "ab", teams=[Team("ann"), Team("bob")])
    instance.jobs = [replace(job, family="pies") for job in instance.jobs]
    assert rules(instance, ("a", "oven", 0, 10, "ann"), ("b", "oven", 0, 10, "ann")) == []
    assert rules(instance, ("a", "oven", 0, 10, "ann"), ("b", "oven", 0, 10, "bob")) == ["run"]


def test_a_time_for_each_team_says_who_is_eligible():
    instance = shop([Machine("m", teams=["ann"])], time={"bob": 4}, teams=[Team("ann"), Team("bob")])
    found = [rules(instance, ("a", "m", 0, 4, team)) for team in ("bob", "ann", None)]
    assert found == [[], ["team"], ["team"]]
    assert rules(instance, ("a", "m", 0, 5, "bob")) == ["duration"]


@pytest.mark.parametrize(
    ("attended", "start", "expected", "overrun"),
    [
        (None, 2, [], 0),
        (None, 3, ["shift"], 0),
        (2, 10, [], 0),
        (2, 11, ["shift"], 0),
        (None, 33, ["closing"], 3),
    ],
)
def test_attendance_lies_in_one_shift_of_which_only_the_last_may_give(attended, start, expected, overrun):
    ann = Team("ann", windows=[(0, 6), (6, 12), (20, 50)], down=[(40, 60)])
    instance = shop([Machine("m", teams=["ann"], attended=attended)], teams=[ann])
    verdict = check(instance, plan(("a", "m", start, start + 10, "ann")))
    assert [violation.rule for violation in verdict.violations] == expected
    assert (verdict.overrun, verdict.only_late) == (overrun, "shift" not in expected)


def test_a_stop_is_cut_out_with_no_prep_round_it():
    instance = shop([Machine("m", prep=2, down=[(12.5, 19.5)])])
    found = {start: rules(instance, ("a", "m", start, start + 10)) for start in (2, 3, 19, 20)}
    assert found == {2: [], 3: ["window"], 19: ["window"], 20: []}


def test_work_pauses_for_the_machine_and_for_a_team_that_attends_throughout():
    machine = Machine("m", windows=[(0, 4), (10, 30)], pauses=True, teams=["ann"])
    instance = shop([machine], teams=[Team("ann", down=[(12, 15)])])
    assert rules(instance, ("a", "m", 1, 20, "ann")) == []
    assert rules(instance, ("a", "m", 1, 17, "ann")) == ["duration"]
    assert rules(instance, ("a", "m", 4, 23, "ann")) == ["window"]
    assert rules(instance, ("a", "m", 25, 35, "ann")) == ["closing"]
    machine.attended = 1
    assert rules(instance, ("a", "m", 1, 17, "ann")) == []


def test_lot_time_is_added_before_rounding():
    instance = Instance([Machine("m")], [Job("a", [Operation({"m": 0.25}, lot_time=0.5)], quantity=2)])
    assert (rules(instance, ("a", "m", 0, 1)), rules(instance, ("a", "m", 0, 2))) == ([], ["duration"])


@pytest.mark.parametrize(
    ("start", "expected", "delay"), [(12, ["min_wait"], 0), (13, [], 0), (15, [], 0), (19, ["max_wait"], 4)]
)
def test_waits(start, expected, delay):
    steps = [Operation({"m": 10}), Operation({"m": 1}, min_wait=2.5, max_wait=5.5)]
    verdict = check(
        Instance([Machine("m")], [Job("a", steps)]), plan(("a", "m", 0, 10), ("a 2", "m", start, start + 1))
    )
    assert [violation.rule for violation in verdict.violations] == expected
    assert (verdict.delay, verdict.only_late) == (delay, start > 12)


def test_a_step_comes_after_the_whole_of_a_job():
    instance = shop([Machine("x"), Machine("y")], "ab")
    instance.jobs[1].operations[0].after = ["a"]
    assert rules(instance, ("a", "x", 0, 10), ("b", "y", 10, 20)) == []
    assert rules(instance, ("a", "x", 0, 10), ("b", "y", 9, 19)) == ["after"]


def test_history_is_not_judged_but_holds_its_machine_and_decides_the_setup():
    machines, history = [Machine("m", prep=5, setups="t")], [FixedOperation("a", 1, 1, "m", 0, end=33)]
    instance = shop(machines, "ab", setups={"t": SetupTable(default=4)}, now=20, fixed=history)
    found = {
        start: rules(instance, ("a", "m", 0, 33), ("b", "m", start, start + 10)) for start in (19, 30, 36, 37)
    }
    assert found == {19: ["now"], 30: ["overlap"], 36: ["setup"], 37: []}
    assert rules(instance, ("a", "m", 0, 10), ("b", "m", 40, 50)) == ["fixed"]


def test_a_pin_may_only_be_late():
    instance = shop([Machine("x"), Machine("y")], fixed=[FixedOperation("a", 1, 1, "x", 20)])
    places = [("x", 20), ("x", 27), ("x", 19), ("y", 20)]
    verdicts = [check(instance, plan(("a", name, start, start + 10))) for name, start in places]
    assert [(verdict.feasible, verdict.only_late, verdict.delay) for verdict in verdicts] == [
        (True, True, 0),
        (False, True, 7),
        (False, False, 0),
        (False, False, 0),
    ]


def test_a_sum_weighs_its_measures_and_late_jobs_makes_dues_soft():
    instance = shop([Machine("m", setups="t")], "ab", setups={"t": SetupTable(default=4)})
    instance.jobs = [
        replace(job, due=due, weight=3) for job, due in zip(instance.jobs, (-5, 24), strict=True)
    ]
    schedule = plan(("a", "m", 0, 10), ("b", "m", 14, 24))
    soft = check(replace(instance, objective={"late_jobs": 100, "setup_time": 2}), schedule)
    assert (soft.feasible, soft.value, soft.values["tardiness"]) == (True, 308, 45)
    hard = check(replace(instance, objective={"late_jobs": 0, "makespan": 2}), schedule)
    assert (hard.feasible, hard.value, hard.lateness) == (False, 48, 45)


def test_one_cause_gives_one_message_about_the_worst_breach():
    instance = shop([Machine("m", windows=[(0, 10)])], "abcd")
    rows = [(job, "m", 10 * index, 10 * index + 10) for index, job in enumerate("abcd")]
    [closing] = check(instance, plan(*rows)).violations
    assert "'d' lot 1 step 1 ends 30 min after work must stop at 10 (and 2 more like it)" in closing.message
    assert rules(instance, *[(job, "gone", 0, 10) for job in "abcd"]) == ["machine"]


def test_built_schedules_break_only_what_may_give_under_any_mix_of_rules():
    for seed in range(150):
        instance = random_instance_with_rules(seed)
        verdict = check(instance, greedy_schedule(instance, seed))
        assert verdict.only_late, seed
        assert verdict.feasible == (verdict.overrun == verdict.delay == verdict.lateness == 0), seed
