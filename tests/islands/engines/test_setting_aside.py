from dataclasses import replace

import pytest

from decode.chromosome import is_valid
from islands import Instance, Job, Machine, Operation, Schedule, ScheduledOperation
from islands.engines.starts import setting_aside
from islands.engines.starts.first import first_elite
from islands.engines.starts.warm_start import Draft, from_old_plan
from islands.engines.timetable import to_schedule
from islands.model.arrays import build_problem
from islands.model.checker import check
from islands.model.validation import validate
from tests.random_instances import random_instance_with_rules, random_scarce_shop

ORDERS = 100


def full_line(first_release):
    """Every order is planned just in time, back to back, and the first matters least."""
    steps = [Operation(times={"saw": 10}), Operation(times={"drill": 10})]
    jobs = [
        Job(id=f"o{n}", operations=steps, release=10 * n, due=10 * n + 20, weight=3) for n in range(ORDERS)
    ]
    jobs[0] = replace(jobs[0], weight=1, release=first_release)
    rows = [
        ScheduledOperation(f"o{n}", 1, step, machine, 10 * (n + step - 1), 10 * (n + step))
        for n in range(ORDERS)
        for step, machine in ((1, "saw"), (2, "drill"))
    ]
    shop = Instance(machines=[Machine(id="saw"), Machine(id="drill")], jobs=jobs, objective="tardiness")
    return validate(shop), Schedule(rows)


def test_one_late_delivery_does_not_make_a_full_line_slip():
    shop, plan = full_line(first_release=10)
    problem, starts = from_old_plan(shop, build_problem(shop, None, plan, 1), plan, keeps_turns=True)
    slipped, mended = (to_schedule(shop, problem, start.chromosome) for start in starts)
    assert check(shop, slipped).value == 10 * (1 + 3 * (ORDERS - 1))
    assert check(shop, mended).value == 10 * ORDERS
    assert {at.job for at in mended.operations if at.start > 10 * int(at.job[1:]) + 10} == {"o0"}


def test_a_plan_that_still_holds_is_the_only_start():
    shop, plan = full_line(first_release=0)
    assert len(from_old_plan(shop, build_problem(shop, None, plan, 1), plan, keeps_turns=True)[1]) == 1


@pytest.mark.parametrize("make", [random_instance_with_rules, random_scarce_shop])
def test_under_any_rules_the_mended_plan_is_what_the_checker_finds(monkeypatch, make):
    monkeypatch.setattr(setting_aside, "_FEWEST_SPARED", 0.01)
    mended = 0
    for seed in range(30):
        shop = make(seed)
        problem = build_problem(shop)
        draft = Draft(shop, problem, to_schedule(shop, problem, first_elite(problem).chromosome))
        draft.ends[seed % len(draft.ends)] -= 1
        for genes in setting_aside.with_hit_lots_moved(problem, draft.chromosome(), draft.ends, ~draft.given):
            assert is_valid(problem, genes)
            schedule = to_schedule(shop, problem, genes)
            verdict = check(shop, schedule)
            assert (verdict.value, verdict.feasible) == (schedule.value, schedule.feasible)
            mended += 1
    assert mended >= 10
