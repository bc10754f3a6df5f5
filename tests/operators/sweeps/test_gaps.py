import numpy as np
import pytest

from islands.generators.job_shop import job_shop
from islands.model.arrays import build_problem
from islands.model.checker import check
from islands.model.schedule import Schedule, ScheduledOperation
from operators.sweeps.gaps import fill_gaps, new_idle
from operators.sweeps.shop import new_shop, turned
from tests.random_instances import plain_shop
from tests.searching import random_chromosome


def filled(problem, order, forward=True):
    shop = new_shop(problem) if forward else turned(new_shop(problem))
    fill_gaps(problem, shop, new_idle(problem), order if forward else order[::-1].copy())
    return shop.tasks, shop.near["end"][: len(order)]


def schedule_of(instance, problem, tasks, starts):
    rows = zip(problem.operations[["job", "step"]].tolist(), tasks, starts.tolist(), strict=True)
    return Schedule(
        [
            ScheduledOperation(
                instance.jobs[job].id,
                1,
                step + 1,
                instance.machines[task["machine"]].id,
                start,
                start + int(task["duration"]),
            )
            for (job, step), task, start in rows
        ]
    )


@pytest.mark.parametrize("forward", [True, False])
@pytest.mark.parametrize("seed", range(8))
def test_the_times_of_a_pass_keep_the_rules(seed, forward):
    instance = plain_shop(seed, 12, 5)
    problem = build_problem(instance)
    tasks, ends = filled(problem, random_chromosome(problem, seed).order, forward)
    starts = ends - tasks["duration"] if forward else 10_000 - ends
    assert check(instance, schedule_of(instance, problem, tasks, starts)).feasible


@pytest.mark.parametrize("seed", range(4))
def test_each_operation_takes_the_earliest_time_that_is_free(seed):
    problem = build_problem(job_shop(8, 4, seed=seed))
    order = random_chromosome(problem, seed).order
    tasks, ends = filled(problem, order)
    busy = np.zeros((4, 4000), bool)
    for operation in order:
        line, duration = busy[tasks["machine"][operation]], tasks["duration"][operation]
        start = ends[operation - 1] if operation % 4 else 0
        while line[start : start + duration].any():
            start += 1
        line[start : start + duration] = True
        assert ends[operation] == start + duration


def test_a_machine_that_forgets_gaps_still_keeps_the_rules(monkeypatch):
    monkeypatch.setattr("operators.sweeps.gaps._MOST_GAPS", 4)
    instance = job_shop(40, 8)
    problem = build_problem(instance)
    tasks, ends = filled(problem, np.arange(320, dtype=np.int32))
    assert check(instance, schedule_of(instance, problem, tasks, ends - tasks["duration"])).feasible
