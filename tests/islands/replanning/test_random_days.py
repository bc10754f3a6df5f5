"""Random shops with a random mix of rules, replanned several times after random events."""

import random
from dataclasses import replace

import pytest

import islands
from islands.replanning.shop import key_of
from tests.random_instances import RULES, random_instance_with_rules

QUICK = {"islands": 1, "time_limit": 0.05}


def morning(seed):
    rng = random.Random(seed)
    rules = [rule for rule in RULES if rule not in ("now", "pins") and rng.random() < 0.6]
    instance = random_instance_with_rules(seed, rules, tight=False)
    return rng, instance, islands.solve(instance, **QUICK)


def a_moment(rng, plan, after=0):
    return max(after, rng.choice(plan.schedule.operations).start + rng.randint(0, 1))


def places(plan):
    return {key_of(at): (at.machine, at.team) for at in plan.schedule.operations}


@pytest.mark.parametrize("seed", range(8))
def test_with_no_event_nothing_is_lost(seed):
    rng, instance, old = morning(seed)
    now = a_moment(rng, old)
    free, calm = (islands.replan(instance, old, now=now, change_cost=cost, **QUICK) for cost in (0, 1e9))
    for new in (free, calm):
        assert {*map(repr, started(old, now))} == {*map(repr, started(new, now))}
        assert not old.feasible or (new.feasible and new.value <= old.value)
    assert not old.feasible or places(calm) == places(old)


def started(plan, now):
    return [at for at in plan.schedule.operations if at.start < now]


@pytest.mark.parametrize("seed", range(8))
def test_finished_work_never_changes_and_outages_are_kept(seed):
    rng, instance, old = morning(seed)
    for turn in range(4):
        now = a_moment(rng, old, instance.now)
        out, back = rng.choice([*instance.machines, *instance.teams]).id, now + rng.randint(1, 20)
        if turn == 2:
            instance = replace(instance, jobs=[*instance.jobs, replace(instance.jobs[0], id="rush")])
        new = islands.replan(instance, old, now=now, down={out: (now, back)}, freeze=turn, **QUICK)

        before, after = started(old, now), started(new, now)
        assert all(at in after for at in before if at.end <= now)
        assert {(key_of(at), at.start) for at in after} <= {(key_of(at), at.start) for at in before}
        verdict = islands.check(new.instance, new)
        assert verdict.feasible == new.feasible == (not new.causes)
        if new.feasible:
            on_it = (at for at in new.schedule.operations if at.machine == out and at.end > at.start)
            assert not any(now <= at.start < back for at in on_it)
        instance, old = new.instance, new
