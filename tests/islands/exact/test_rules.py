"""Teams, waits, pauses, fixed work and sums of measures, against enumeration judged by the checker."""

import random
from itertools import product

import pytest

from islands.exact.stages import Proof, prove
from islands.model.checker import judge
from islands.model.errors import InputError
from islands.model.instance import (
    FixedOperation,
    Instance,
    Job,
    Machine,
    Operation,
    SetupTable,
    Team,
)
from islands.model.schedule import Schedule, ScheduledOperation
from islands.model.validation import validate
from tests.random_instances import REGULAR_MEASURES

LAST_START = 12
HOURS = [None, None, [(0, 3), (5, 9)], [(1, 2), (3, 4), (6, 8)], [(0, 2), (2, 6)]]
ALLOWED = {"missing", "closing", "max_wait", "pin", "due"}


def draw_machine(rng, name):
    kind = rng.choice(["unit", "batch", "shared"])
    return Machine(
        name,
        kind,
        capacity=None if kind == "unit" else rng.randint(1, 2),
        mix=kind == "batch" and rng.random() < 0.8,
        windows=rng.choice(HOURS),
        down=rng.choice([[], [], [(2, 4)]]),
        pauses=rng.random() < 0.4,
        setups=rng.choice([None, "wash"]) if kind != "shared" else None,
        teams=rng.choice([[], ["ann"], ["ann", "crew"], ["crew"]]),
        people=rng.choice([1, 1, 2]),
        attended=rng.choice([None, None, 1, 2]),
    )


def draw_job(rng, name, steps, lots, earlier):
    def time():
        return rng.choice([1, 2, 2, 3, {"ann": rng.randint(1, 2), "crew": 2}])

    operations = [
        Operation(
            {machine: time() for machine in rng.choice(["m", "m", "n", "mn"])},
            lot_time=rng.choice([0, 0, 0.5]),
            min_wait=rng.choice([0, 0, 1]) if step else 0,
            max_wait=rng.choice([None, 0, 1]) if step else None,
            after=[other for other in earlier if rng.random() < 0.25],
        )
        for step in range(steps)
    ]
    details = {"release": rng.randint(0, 2), "due": rng.choice([None, 4, 8]), "weight": rng.randint(0, 3)}
    return Job(name, operations, family=rng.choice("xxy"), quantity=lots, lot_size=1, **details)


def draw(rng):
    shapes = rng.choice([[(1, 1)] * 3, [(2, 1), (1, 1)], [(1, 1), (2, 1)], [(1, 2), (1, 1)], [(3, 1)]])
    jobs = [draw_job(rng, "abc"[k], *shape, earlier="abc"[:k]) for k, shape in enumerate(shapes)]
    instance = Instance(
        [draw_machine(rng, name) for name in "mn"],
        jobs,
        teams=[Team("ann", windows=rng.choice(HOURS)), Team("crew", size=2, windows=rng.choice(HOURS))],
        setups={"wash": SetupTable(pairs=[(a, b, rng.choice([0, 1, 3])) for a in "xy" for b in "xy"])},
        objective={measure: rng.randint(1, 3) for measure in rng.sample(REGULAR_MEASURES, rng.randint(1, 2))},
        now=rng.choice([0, 0, 2]),
    )
    for job in jobs:
        if rng.random() < 0.3:
            machine, start = rng.choice(list(job.operations[0].times)), rng.randint(0, 4)
            end = start + rng.randint(1, 4) if start < instance.now else None
            team = rng.choice([None, "ann", "crew"])
            instance.fixed.append(FixedOperation(job.id, 1, 1, machine, start, end=end, team=team))
    return instance


def three_operations(seed):
    rng = random.Random(seed)
    while True:
        try:
            validate(instance := draw(rng))
        except InputError:
            continue
        return instance


def is_allowed(verdict):
    return all(violation.rule in ALLOWED for violation in verdict.violations)


def places(instance, job, lot, step):
    """Every entry that the checker has nothing against by itself, at its earliest end."""
    for machine, team, start in product(
        job.operations[step - 1].times, [None, "ann", "crew"], range(LAST_START)
    ):
        for end in range(start + 1, start + 10):
            entry = ScheduledOperation(job.id, lot, step, machine, start, end, team=team)
            verdict = judge(instance, Schedule([entry]))
            if is_allowed(verdict):
                yield entry
            if is_allowed(verdict) or any(violation.rule == "team" for violation in verdict.violations):
                break


def beats(instance, score, choices, chosen=()):
    """A schedule with a better score, if there is one. Only setups can fall as operations are added."""
    verdict = judge(instance, Schedule(list(chosen)))
    broken = any(violation.rule != "missing" for violation in verdict.violations)
    setups = instance.objective.get("setup_time", 0) * verdict.values["setup_time"] if choices else 0
    least = (broken, verdict.overrun, verdict.delay, verdict.lateness, verdict.value - setups)
    if least >= score or any(
        v.rule not in ALLOWED and not (choices and v.rule == "setup") for v in verdict.violations
    ):
        return None
    if not choices:
        return chosen
    return next(
        filter(None, (beats(instance, score, choices[1:], (*chosen, entry)) for entry in choices[0])), None
    )


@pytest.mark.parametrize("seed", range(30))
def test_no_schedule_beats_the_proved_one(seed):
    instance = three_operations(seed)
    proof = prove(instance, instance.objective, Proof())
    assert proof.optimal, proof.trouble
    choices = [
        list(places(instance, job, lot + 1, step + 1))
        for job in instance.jobs
        for lot, step in product(range(job.quantity), range(len(job.operations)))
    ]
    assert beats(instance, proof.score, choices) is None
    if max(entry.start for entry in proof.schedule.operations) < LAST_START:
        assert beats(instance, (*proof.score[:-1], proof.score[-1] + 1), choices)
