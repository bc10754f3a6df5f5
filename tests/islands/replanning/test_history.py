import random
from dataclasses import replace

import pytest

from islands.model.checker import check
from islands.model.errors import InputError
from islands.model.instance import Job, Operation, SetupTable
from tests.greedy import greedy_schedule
from tests.random_instances import random_instance_with_rules
from tests.small_day import history, pins, prepared, small_day, small_plan


def row(job, step, **cells):
    return {"job": job, "lot": 1, "step": step, **cells}


def test_what_started_before_now_is_history_and_what_starts_at_now_is_not():
    instance, _ = prepared(now="8:30")
    assert (instance.now, history(instance)) == (510, {("cod", 1, 1): ("bench", 480, 510)})
    assert instance.fixed[0].team == "ann"


def test_a_breakdown_cuts_running_work_short_but_not_finished_work():
    instance, baseline = prepared(now="9:10", down=["oven=9:10..10:00", "bench=9:10..9:20"])
    assert set(history(instance)) == {("cod", 1, 1), ("tart", 1, 1), ("tart", 1, 2)}
    assert instance.machines[1].down == [(550, 600)]
    assert '"cod" lot 1 step 2 was cut short, and is done again' in baseline.notes


def test_a_breakdown_in_the_past_also_undoes_the_steps_that_came_after():
    instance, _ = prepared(now="9:05", down="ann=8:45..8:50")
    assert ("tart", 1, 1) not in history(instance) and ("tart", 1, 2) not in history(instance)
    assert ("stew", 1, 1) in history(instance)


def test_work_on_a_machine_that_pauses_goes_on_after_the_breakdown():
    day = small_day()
    day.machines[1].pauses = True
    instance, _ = prepared(day, now="9:00", down={"oven": ("9:00", "9:45")})
    assert history(instance)["cod", 1, 2] == ("oven", 510, 615)


def test_someone_who_only_loads_the_oven_can_leave_while_it_bakes():
    day, plan = small_day(), small_plan()
    day.machines[1].teams, day.machines[1].attended = ["bob"], 5
    plan.operations[1].team = plan.operations[5].team = "bob"
    assert ("cod", 1, 2) in history(prepared(day, plan, now="8:40", down="bob=8:40..")[0])
    assert ("cod", 1, 2) not in history(prepared(day, plan, now="8:33", down="bob=8:33..")[0])


def test_an_overrun_holds_up_what_the_plan_started_after_it():
    instance, _ = prepared(now="8:45", actual=[row("cod", 1, start=480, end="8:55")])
    assert history(instance) == {("cod", 1, 1): ("bench", 480, 535)}


def test_an_overrun_that_is_over_delays_what_is_running():
    instance, _ = prepared(now="8:45", actual=[row("cod", 1, start=480, end="8:40")])
    assert history(instance)["cod", 1, 2] == ("oven", 520, 580)
    assert history(instance)["tart", 1, 1] == ("bench", 520, 550)


def test_a_row_without_a_start_has_not_begun_and_neither_has_its_next_step():
    instance, _ = prepared(now="9:05", actual=[row("tart", 1)])
    assert not [key for key in history(instance) if key[0] == "tart"]


def test_a_row_without_an_end_takes_as_long_as_its_step():
    instance, _ = prepared(now="9:00", actual=[row("cod", 2, start="8:50", machine="spare")])
    assert history(instance)["cod", 1, 2] == ("spare", 530, 590)


def test_history_that_skips_a_step_is_refused():
    with pytest.raises(InputError, match=r'row 1.*"stew" lot 1 step 2 has started, but step 1 has not'):
        prepared(now="8:20", actual=[row("stew", 2, start="8:10")])


def test_a_plan_with_a_row_twice_or_of_another_shop_is_refused():
    plan = small_plan()
    with pytest.raises(InputError, match='"cod" lot 1 step 1: the plan has two rows'):
        prepared(plan=replace(plan, operations=plan.operations * 2), now=500)
    other = [replace(at, job="x" + at.job, machine="lathe") for at in plan.operations]
    with pytest.raises(InputError, match="names no job and no machine of morning"):
        prepared(plan=replace(plan, operations=other), now=500)


def test_a_cancelled_job_holds_its_machine_until_its_started_step_ends():
    day = small_day()
    day.jobs = day.jobs[1:]
    instance, _ = prepared(day, now="8:40")
    assert history(instance)["cod lot 1 (earlier work)", 1, 1] == ("oven", 510, 570)
    assert (instance.jobs[-1].weight, instance.jobs[-1].due) == (0, None)
    plan = greedy_schedule(instance)
    assert all(
        at.start >= 570 for at in plan.operations if at.machine == "oven" and at.job in ("tart", "stew")
    )
    for source in (instance, day):  # either may be given to the next replan
        assert history(prepared(source, plan, now="8:40")[0]) == history(instance)


def test_what_follows_a_cancelled_job_gets_the_longest_setup_that_it_may_need():
    day = small_day()
    day.setups, day.machines[0].setups = {"wash": SetupTable(pairs=[("fish", "tart", 25)])}, "wash"
    day.jobs = day.jobs[1:]
    instance, _ = prepared(day, now="8:10")
    assert next(at for at in greedy_schedule(instance).operations if at.job == "tart").start == 535


def test_a_started_lot_does_not_grow_with_its_order():
    day = small_day()
    day.jobs[0].quantity = day.jobs[2].quantity = 16
    instance, _ = prepared(day, now="8:10")
    assert {job.id: job.quantity for job in instance.jobs} == {
        "cod": 10,
        "cod (rest)": 6,
        "tart": 10,
        "stew": 16,
    }
    again, _ = prepared(day, greedy_schedule(instance), now="8:20")
    assert [job.quantity for job in again.jobs[:2]] == [10, 6]


@pytest.mark.filterwarnings("ignore:.*has no .oven")
def test_a_machine_may_be_taken_out_of_the_instance():
    day = small_day()
    day.machines = [day.machines[0], day.machines[2]]
    day.jobs = [replace(job, operations=[job.operations[0], Operation({"spare": 60})]) for job in day.jobs]
    started = history(prepared(day, now="9:45")[0])
    assert started["cod", 1, 2] == ("oven", 510, 570) and ("stew", 1, 2) not in started


def test_the_old_plan_stays_valid_when_nothing_has_happened():
    for seed in range(60):
        instance = random_instance_with_rules(seed)
        plan = greedy_schedule(instance)
        now = max(instance.now, random.Random(seed).choice(plan.operations).end)
        if check(instance, plan).feasible:
            solved, _ = prepared(instance, plan, now=now, freeze=30)
            assert check(solved, plan).feasible, seed
            assert len(history(solved)) == sum(at.start < now for at in plan.operations), seed
            assert len(pins(solved)) >= sum(now <= at.start < now + 30 for at in plan.operations), seed


def test_any_news_leaves_an_instance_that_can_be_planned_and_replanned():
    for seed in range(40):
        rng, instance = random.Random(seed), random_instance_with_rules(seed)
        plan = greedy_schedule(instance)
        for turn in range(3):
            hit = rng.choice(plan.operations)
            now = max(instance.now, hit.start + 1)
            before = history(instance)
            rush = Job(f"rush {turn}", [Operation({instance.machines[0].id: 1})])
            given = replace(instance, jobs=[*instance.jobs, rush]) if rng.random() < 0.3 else instance
            down = {hit.team or hit.machine: (now, now + rng.randint(1, 20))}
            try:
                instance, _ = prepared(given, plan, now=now, down=down, freeze=rng.choice([0, 15]))
            except InputError as error:
                assert "fit" in str(error), seed
                break
            plan = greedy_schedule(instance)
            assert check(instance, plan).only_late, seed
            assert all(history(instance)[key] == was for key, was in before.items() if was[2] <= now), seed
