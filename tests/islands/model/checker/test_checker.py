import random
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

import numpy as np
import pytest

from islands.model.checker import check
from islands.model.errors import InputError
from islands.model.instance import Instance, Job, Machine, Operation, SetupTable
from islands.model.schedule import Schedule
from islands.model.schedule import ScheduledOperation as Entry
from tests.greedy import greedy_schedule
from tests.random_instances import random_instance


def kitchen():
    machines = [
        Machine("bench", windows=[(0, 60), (100, 200)], prep=5, cleanup=10, setups="wash"),
        Machine("oven", "batch", capacity=100),
        Machine("cell", "shared", capacity=110, prep=2),
    ]
    steps = [Operation({"bench": 0.1}), Operation({"oven": 20}), Operation({"cell": 30})]
    jobs = [
        Job("cod", steps, family="fish", quantity=80, lot_size=50, release=6, due=70, weight=2),
        Job("pie", steps, family="pastry", quantity=40),
    ]
    wash = SetupTable(same=1, default=3, pairs=[("fish", "pastry", 12)])
    return Instance(machines, jobs, setups={"wash": wash})


def plan(**moved):
    """A schedule with no slack before any operation. `cod_2_1={...}` changes cod's lot 2, step 1."""
    entries = [
        Entry("cod", 1, 1, "bench", 6, 11, 50),
        Entry("cod", 2, 1, "bench", 12, 15, 30),
        Entry("cod", 1, 2, "oven", 15, 35, 50),
        Entry("cod", 2, 2, "oven", 15, 35, 30),
        Entry("cod", 1, 3, "cell", 35, 65, 50),
        Entry("cod", 2, 3, "cell", 35, 65, 30),
        Entry("pie", 1, 1, "bench", 27, 31, 40),
        Entry("pie", 1, 2, "oven", 35, 55, 40),
        Entry("pie", 1, 3, "cell", 65, 95, 40),
    ]
    return Schedule([replace(e, **moved.get(f"{e.job}_{e.lot}_{e.step}", {})) for e in entries])


def at(start, end):
    return {"start": start, "end": end}


def pie_from(start):
    return plan(pie_1_1=at(start, start + 4), pie_1_2=at(300, 320), pie_1_3=at(320, 350))


def rules(instance, schedule):
    return [violation.rule for violation in check(instance, schedule).violations]


def one_step(machine, *jobs, **options):
    """Jobs given as (id, family, portions, time) on one machine."""
    orders = [Job(n, [Operation({machine.id: t})], family=f, quantity=q) for n, f, q, t in jobs]
    return Instance([machine], orders, **options)


def spans(machine, **times):
    return Schedule([Entry(job, 1, 1, machine, *span) for job, span in times.items()])


def test_a_good_schedule_gets_its_values():
    verdict = check(kitchen(), plan())
    assert verdict.violations == []
    assert verdict.values == {
        "flow_time": 2 * (65 - 6) + 95,
        "makespan": 95,
        "tardiness": 0,
        "late_jobs": 0,
        "earliness": 5,
        "setup_time": 1 + 12,
    }
    assert (verdict.feasible, verdict.only_late, verdict.value) == (True, True, 213)


@pytest.mark.parametrize(
    ("schedule", "rule", "words"),
    [
        (plan(cod_1_1=at(5, 10)), "release", ["'cod' lot 1 step 1", "release at 6"]),
        (plan(cod_2_3=at(34, 64)), "order", ["'cod' lot 2 step 3", "step 2 ends at 35"]),
        (plan(pie_1_1=at(27, 30)), "duration", ["'pie'", "'bench'", "takes 4 min"]),
        (plan(pie_1_1=at(27, 32)), "duration", ["lasts 5 min"]),
        (plan(pie_1_1={"portions": 41}), "portions", ["claims 41", "has 40"]),
        (plan(pie_1_3={"machine": "oven"}), "machine", ["'pie'", "'oven'", "cannot do"]),
        (plan(pie_1_3={"machine": "fridge"}), "machine", ["'fridge'"]),
        (plan(pie_1_1=at(26, 30)), "setup", ["'bench'", "'fish' to 'pastry' takes 12 min"]),
        (plan(cod_2_1=at(11, 14)), "setup", ["'fish' to 'fish' takes 1 min"]),
        (plan(cod_2_1=at(10, 13)), "overlap", ["'bench'", "lot 2 step 1", "lot 1 step 1"]),
        (plan(pie_1_2=at(34, 54)), "overlap", ["'oven'", "'pie'", "'cod'"]),
        (plan(pie_1_3=at(64, 94)), "capacity", ["'cell'", "120 portions at 64"]),
        (plan(cod_2_3=at(41, 71)), "due", ["'cod'", "1 min after its due time 70"]),
        (pie_from(47), "window", ["'bench'", "'pie'"]),
        (pie_from(104), "window", ["from 104 to 108"]),
        (pie_from(187), "closing", ["'bench'", "1 min after", "190"]),
        (replace(plan(), value=212), "claim", ["212", "213"]),
        (replace(plan(), objective="profit"), "claim", ["'profit'"]),
        (Schedule(plan().operations[:-2]), "missing", ["'pie' lot 1 step 2", "1 more"]),
        (Schedule([*plan().operations, plan().operations[0]]), "entry", ["'cod' lot 1 step 1", "again"]),
        (Schedule([*plan().operations, Entry("tart", 1, 1, "oven", 0, 1)]), "entry", ["'tart'"]),
        (Schedule([*plan().operations, Entry("cod", 3, 1, "oven", 0, 1)]), "entry", ["lots are 1 to 2"]),
        (Schedule([*plan().operations, Entry("cod", 1, 0, "oven", 0, 1)]), "entry", ["steps 1 to 3"]),
    ],
)
def test_each_breach_is_found_and_named(schedule, rule, words):
    verdict = check(kitchen(), schedule)
    [violation] = verdict.violations
    assert violation.rule == rule
    assert [word for word in words if word not in violation.message] == []
    assert not verdict.feasible
    assert verdict.only_late == (rule in ("due", "closing"))


@pytest.mark.parametrize("start", [46, 105, 186])
def test_work_may_touch_the_edges_of_a_window(start):
    assert rules(kitchen(), pie_from(start)) == []


def test_lateness_and_overrun_are_measured():
    assert check(kitchen(), pie_from(200)).overrun == 14
    assert check(kitchen(), plan(cod_2_3=at(45, 75))).lateness == 2 * 5


def test_due_times_are_soft_under_tardiness():
    verdict = check(kitchen(), replace(plan(cod_2_3=at(45, 75)), objective="tardiness"))
    assert (verdict.feasible, verdict.value, verdict.lateness) == (True, 10, 0)


@pytest.mark.parametrize(
    ("mix", "family", "portions", "expected"),
    [(True, "x", 60, []), (True, "x", 61, ["capacity"]), (True, "y", 60, ["run"]), (False, "x", 60, ["run"])],
)
def test_what_may_share_a_run(mix, family, portions, expected):
    oven = Machine("oven", "batch", capacity=100, mix=mix)
    instance = one_step(oven, ("a", "x", 20, 9), ("b", "x", 20, 9), ("c", family, portions, 9))
    found = rules(instance, spans("oven", a=(0, 9), b=(0, 9), c=(0, 9)))
    assert sorted(set(found)) == expected


def test_lots_of_two_durations_are_not_one_run():
    instance = one_step(Machine("oven", "batch", capacity=9, mix=True), ("a", "x", 1, 9), ("b", "x", 1, 8))
    assert rules(instance, spans("oven", a=(0, 9), b=(0, 8))) == ["overlap"]


def test_an_overlap_is_seen_past_a_short_operation():
    instance = one_step(Machine("m"), ("a", None, 1, 9), ("b", None, 1, 0), ("c", None, 1, 2))
    assert rules(instance, spans("m", a=(0, 9), b=(1, 1), c=(5, 7))) == ["overlap"]
    assert rules(instance, spans("m", a=(0, 9), b=(0, 0), c=(5, 7))) == ["overlap"]
    assert rules(instance, spans("m", a=(0, 9), b=(0, 0), c=(9, 11))) == []


def test_a_setup_is_between_neighbours_only_and_may_pass_while_closed():
    table = SetupTable(default=50, pairs=[("a", "b", 1), ("b", "c", 5)])
    machine = Machine("m", windows=[(0, 3), (8, 20)], setups="t")
    instance = one_step(machine, *[(name, None, 1, 1) for name in "abc"], setups={"t": table})
    assert rules(instance, spans("m", a=(0, 1), b=(2, 3), c=(8, 9))) == []
    assert rules(instance, spans("m", b=(0, 1), a=(2, 3), c=(8, 9))) == ["setup", "setup"]


@pytest.mark.parametrize(("time", "length"), [(0.07, 7), (Decimal("0.07"), 7), (0.0701, 8), (1e-7, 1)])
def test_decimals_are_exact(time, length):
    assert rules(one_step(Machine("m"), ("a", None, 100, time)), spans("m", a=(0, length))) == []


@pytest.mark.parametrize(("start", "expected"), [(1, ["window"]), (2, []), (3, []), (4, ["closing"])])
def test_fractional_hours_round_inwards(start, expected):
    instance = one_step(Machine("m", windows=[(1.1, 8.9)]), ("a", None, 1, 5))
    assert rules(instance, spans("m", a=(start, start + 5))) == expected


def test_windows_that_overlap_or_touch_are_one():
    instance = one_step(Machine("m", windows=[(8, 30), (0, 10), (9, 11), (30, 50)]), ("a", None, 1, 6))
    found = {start: rules(instance, spans("m", a=(start, start + 6))) for start in (4, 6, 27, 45)}
    assert found == {4: [], 6: [], 27: [], 45: ["closing"]}


def test_a_machine_without_windows_opens_at_its_prep():
    assert rules(one_step(Machine("m", prep=3), ("a", None, 1, 1)), spans("m", a=(2, 3))) == ["window"]


def test_messages_give_clock_times_if_there_is_an_origin():
    instance = replace(kitchen(), origin=datetime(2027, 1, 4, 22, 49))
    [violation] = check(instance, plan(cod_2_3=at(41, 71))).violations
    assert "Tue 5 Jan 00:00 (71)" in violation.message
    assert "23:59 (70)" in violation.message


def test_numpy_integers_are_whole_numbers():
    assert rules(kitchen(), plan(cod_1_1=at(np.int8(6), np.int64(11)))) == []


@pytest.mark.parametrize("field", ["job", "lot", "step", "machine", "start", "end", "portions"])
@pytest.mark.parametrize("nonsense", [-1, 10**30, -(10**30), 1.5, float("nan"), "x", True, [], {}])
def test_nonsense_in_an_entry_is_a_violation(field, nonsense):
    instance = replace(kitchen(), origin=datetime(2027, 1, 4))
    assert not check(instance, plan(cod_1_2={field: nonsense})).only_late


def test_an_empty_schedule_or_a_foreign_entry_is_a_violation():
    assert rules(kitchen(), Schedule([], value=3)) == ["missing", "missing"]
    assert rules(kitchen(), Schedule([None, *plan().operations])) == ["entry"]


@pytest.mark.parametrize("tight", [False, True])
def test_built_schedules_pass_in_any_order_of_entries(tight):
    for seed in range(150):
        instance = random_instance(seed, tight=tight)
        schedule = greedy_schedule(instance, seed)
        verdict = check(instance, schedule)
        assert verdict.only_late, seed
        assert verdict.feasible == (verdict.overrun == verdict.lateness == 0)
        random.Random(seed).shuffle(schedule.operations)
        assert check(instance, schedule) == verdict


def test_a_bad_instance_or_something_that_is_no_schedule_is_refused():
    with pytest.raises(InputError, match="wash"):
        check(replace(kitchen(), setups={}), plan())
    with pytest.raises(InputError, match="a Schedule or a Result is needed"):
        check(kitchen(), "plan.json")
