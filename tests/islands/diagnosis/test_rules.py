"""Bounds, proofs and reasons under teams, waits, components and fixed work."""

from datetime import datetime

import pytest

from islands.diagnosis import diagnose, explain_lateness, impossibilities, lower_bound
from islands.exact.stages import Proof, prove
from islands.model.checker import judge
from islands.model.instance import FixedOperation, Instance, Job, Machine, Operation, SetupTable, Team
from islands.model.schedule import Schedule
from islands.model.schedule import ScheduledOperation as Entry
from tests.greedy import greedy_schedule
from tests.random_instances import random_instance_with_rules

MONDAY = datetime(2027, 1, 4)


def job(name, *steps, **fields):
    return Job(name, [step if isinstance(step, Operation) else Operation(step) for step in steps], **fields)


def proofs(machines, jobs, **options):
    return impossibilities(Instance(machines, jobs, origin=MONDAY, **options), "flow_time")


def test_no_proved_optimum_contradicts_a_bound_or_a_proof():
    reached = proved_impossible = 0
    for seed in range(60):
        instance = random_instance_with_rules(seed, jobs=2, machines=1 + seed % 3, steps=2, lots=1 + seed % 2)
        diagnosis = diagnose(instance, instance.objective)
        best = prove(instance, instance.objective, Proof()).schedule
        if best.feasible:
            assert diagnosis.impossibilities == [], seed
            assert diagnosis.lower_bound <= best.value, seed
            reached += diagnosis.lower_bound == best.value
        proved_impossible += bool(diagnosis.impossibilities)
    assert reached > 10
    assert proved_impossible > 3


def test_no_larger_schedule_contradicts_them_and_each_broken_rule_is_explained():
    for seed in range(100):
        instance = random_instance_with_rules(seed)
        diagnosis, schedule = diagnose(instance, instance.objective), greedy_schedule(instance)
        verdict = judge(instance, schedule)
        if verdict.feasible:
            assert diagnosis.impossibilities == [], seed
            assert diagnosis.lower_bound <= verdict.value, seed
        else:
            assert explain_lateness(instance, schedule), seed


def test_one_cook_for_two_benches_bounds_as_one_bench_does():
    benches = [Machine(name, teams=["ann"]) for name in "ab"]
    instance = Instance(benches, [job("x", {"a": 10}), job("y", {"b": 20})], teams=[Team("ann")])
    assert (lower_bound(instance, "flow_time"), lower_bound(instance, "makespan")) == (40, 30)


def test_rests_and_components_add_up_along_a_chain():
    jobs = [
        job("stock", {"a": 10}),
        job("soup", Operation({"b": 5}, after=["stock"]), Operation({"b": 1}, min_wait=7)),
    ]
    assert lower_bound(Instance([Machine("a"), Machine("b")], jobs), "makespan") == 23


def test_late_jobs_setups_and_their_sum():
    jobs = [job(name, {"m": 10}, due=20) for name in "wxyz"]
    instance = Instance([Machine("m", setups="wash")], jobs, setups={"wash": SetupTable(default=3)})
    assert lower_bound(instance, {"late_jobs": 100, "setup_time": 1}) == 209


def test_a_short_team_is_named_with_the_hours():
    benches = [Machine(name, teams=["cooks"]) for name in "abc"]
    jobs = [job(f"on-{name}", {name: 100}, release=540, due=660) for name in "abc"]
    assert proofs(benches, jobs, teams=[Team("cooks", size=3)]) == []
    [line] = proofs(benches, jobs, teams=[Team("cooks", size=2)])
    assert line.startswith("team 'cooks' is short of people from 09:00 (540) to 11:00 (660): there are 240")


def test_a_machine_that_is_down_for_the_day_is_one_line_however_many_jobs_need_it():
    oven = Machine("oven", windows=[(0, 900)], down=[(480, 1440)])
    [line] = proofs([oven], [job(f"pie-{n}", {"oven": 30}, release=470, due=490) for n in range(30)])
    assert (
        "nothing can run on 'oven' after 08:00 (480), because of down time; the same goes for 'pie-1'" in line
    )


def test_people_who_leave_early_are_blamed_and_not_their_machines():
    benches = [Machine(name, teams=["ann"]) for name in "ab"]
    jobs = [job(f"on-{name}", {name: 30}, release=590) for name in "ab"]
    [line] = proofs(benches, jobs, teams=[Team("ann", windows=[(0, 600)])])
    assert line.endswith("but nobody of 'ann' is there after 10:00 (600); the same goes for 'on-b'")


def test_a_late_component_is_one_line_for_all_that_wait_for_it():
    soups = [job(f"soup-{n}", Operation({"m": 5}, after=["stock"]), due=600 + n) for n in range(3)]
    [line] = proofs([Machine("m")], [job("stock", {"m": 60}, release=570), *soups])
    assert line.endswith("10:35 (635): step 1 waits for 'stock'; the same goes for 'soup-1' and 'soup-2'")


def test_an_absence_is_one_line_for_all_the_jobs_that_it_makes_late():
    benches = [Machine(name, teams=["ann"]) for name in "ab"]
    jobs = [job(f"on-{name}", {name: 30}, release=360, due=600) for name in "ab"]
    [line] = proofs(benches, jobs, teams=[Team("ann", down=[(300, 660)])])
    assert line.endswith(
        "step 1 waits until 11:00 (660), while 'ann' is away from 05:00 to 11:00; the same goes for 'on-b'"
    )


def test_hours_are_blamed_only_if_the_wait_for_them_is_what_makes_a_job_late():
    oven = Machine("oven", windows=[(480, 2000)])
    jobs = [
        job(name, {"oven": time}, release=420, due=500) for name, time in [("a", 30), ("b", 40), ("c", 99)]
    ]
    slow, held = proofs([oven], jobs)
    assert slow == "job 'c' is due at 08:20 (500), but even alone it cannot be complete before 09:39 (579)"
    assert held.endswith("step 1 waits until 08:00 (480) for the hours of 'oven'; the same goes for 'a'")


def test_now_is_one_line_for_all_that_it_makes_late():
    jobs = [job("a", {"m": 30}, due=620), job("b", Operation({"m": 5}, after=["a"]), due=540)]
    [line] = proofs([Machine("m")], jobs, now=600)
    assert line.endswith("nothing more starts before now, 10:00 (600); the same goes for 'a'")


def test_overdue_orders_are_one_line():
    [line] = proofs([Machine("m")], [job(name, {"m": 5}, due=-60) for name in "ab"])
    assert line.endswith("it is overdue before its work may begin; the same goes for 'b'")


@pytest.mark.parametrize(
    ("max_wait", "pins", "rule"),
    [
        (10, [], "must start by 08:40 (520) to keep its max_wait"),
        (None, [FixedOperation("cod", 1, 2, "cell", 550)], "is pinned to 09:10 (550)"),
    ],
)
def test_a_start_that_can_no_longer_be_kept(max_wait, pins, rule):
    machines = [Machine("oven"), Machine("cell", down=[(500, 600)])]
    cod = job("cod", {"oven": 30}, Operation({"cell": 5}, max_wait=max_wait))
    fixed = [FixedOperation("cod", 1, 1, "oven", 480, end=510), *pins]
    assert proofs(machines, [cod], now=500, fixed=fixed) == [
        f"job 'cod' lot 1 step 2 {rule}, but cannot start before 10:00 (600)"
    ]


@pytest.mark.parametrize(("now", "end"), [(0, None), (500, 510)])
def test_a_pin_too_long_after_the_fixed_step_before_it(now, end):
    def chilled_at(start):
        cod = job("cod", {"oven": 30}, Operation({"cell": 5}, max_wait=10))
        fixed = [
            FixedOperation("cod", 1, 1, "oven", 480, end=end),
            FixedOperation("cod", 1, 2, "cell", start),
        ]
        return proofs([Machine("oven"), Machine("cell")], [cod], now=now, fixed=fixed)

    assert chilled_at(520) == []
    assert chilled_at(521) == [
        "job 'cod' lot 1 step 2 is pinned to 08:41 (521), but may wait only 10 min after the step before, "
        "which ends by 08:30 (510)"
    ]


def test_a_wait_beyond_its_limit_is_explained_by_the_people_who_were_busy():
    machines = [Machine("oven"), Machine("bench", teams=["cooks"]), Machine("pan", teams=["cooks"], people=2)]
    jobs = [job("cod", {"oven": 30}, Operation({"bench": 5}, max_wait=10)), job("stew", {"pan": 120})]
    instance = Instance(machines, jobs, teams=[Team("cooks", size=2)], origin=MONDAY)
    entries = [
        Entry("cod", 1, 1, "oven", 570, 600),
        Entry("stew", 1, 1, "pan", 540, 660, team="cooks"),
        Entry("cod", 1, 2, "bench", 660, 665, team="cooks"),
    ]
    assert explain_lateness(instance, Schedule(entries)) == [
        "job 'cod' lot 1 starts step 2 at 11:00 (660), 50 min beyond its max_wait: "
        "it waited 60 min for 'bench' (team 'cooks' is short of people from 09:00 to 11:00)"
    ]
