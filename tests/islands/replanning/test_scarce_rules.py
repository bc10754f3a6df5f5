"""Replanning with tools, machines that hold, and setters."""

import random

import pytest

import islands
from islands import Instance, Job, Machine, Operation, Schedule, SetupTable, Team, Tool
from islands import ScheduledOperation as Entry
from tests.islands.replanning.test_random_days import QUICK, a_moment, started
from tests.random_instances import RULES, random_scarce_shop


def starts(result):
    return {(at.job, at.step): at.start for at in result.schedule.operations}


def test_a_setup_that_is_under_way_is_not_begun_again():
    machines = [Machine("press", setups="die", setters="ann")]
    jobs = [Job(name, [Operation({"press": 10})]) for name in "ab"]
    instance = Instance(machines, jobs, setups={"die": SetupTable(default=30)}, teams=[Team("ann")])
    old = Schedule([Entry("a", 1, 1, "press", 0, 10), Entry("b", 1, 1, "press", 40, 50, setup_start=10)])
    new = islands.replan(instance, old, now=25, **QUICK)
    assert new.feasible and starts(new)["b", 1] == 40
    without_ann = islands.replan(instance, old, now=25, down={"ann": (25, 60)}, **QUICK)
    assert without_ann.feasible and starts(without_ann)["b", 1] == 90


@pytest.mark.parametrize("by", ["rack", "kettle"])
def test_what_a_lot_still_keeps_holds_up_what_the_plan_says_has_started(by):
    needs = {"rack": 1} if by == "rack" else {}
    steps = [Operation({"kettle": 10}, needs=needs), Operation({"filler": 2}, needs=needs)]
    machines = [Machine("kettle", holds=by == "kettle"), Machine("filler")]
    instance = Instance(machines, [Job(name, steps) for name in "ab"], tools=[Tool("rack")])
    rows = [
        ("a", 1, "kettle", 0, 10),
        ("a", 2, "filler", 10, 12),
        ("b", 1, "kettle", 12, 22),
        ("b", 2, "filler", 22, 24),
    ]
    old = Schedule([Entry(job, 1, *rest) for job, *rest in rows])
    new = islands.replan(instance, old, now=15, actual=[{"job": "a", "step": 2}], **QUICK)
    assert new.feasible and (starts(new)["a", 2], starts(new)["b", 1]) == (15, 17 if by == "rack" else 15)


@pytest.mark.parametrize("seed", range(12))
def test_random_days_lose_nothing_without_an_event_and_freeze_only_what_can_stay(seed):
    rng = random.Random(seed)
    others = [rule for rule in RULES if rule not in ("now", "pins", "max_wait") and rng.random() < 0.4]
    instance = random_scarce_shop(seed, others=others, tight=False)
    old = islands.solve(instance, **QUICK)
    now = a_moment(rng, old)
    new = islands.replan(instance, old, now=now, freeze=10, **QUICK)
    assert started(old, now) == started(new, now)
    assert not old.feasible or (new.feasible and new.value <= old.value)
    out = rng.choice([*instance.machines, *instance.teams]).id
    broken = islands.replan(instance, old, now=now, down={out: (now, now + 15)}, freeze=30, **QUICK)
    verdict = islands.check(broken.instance, broken)
    assert verdict.only_late and "pin" not in {violation.rule for violation in verdict.violations}
