"""What is left of a job after the portions that its steps have `done`. Lots and steps count from 1."""

from collections import Counter
from dataclasses import replace

from islands.model.instance import Instance, Job, Objective
from islands.model.objective import dues_are_soft
from islands.model.rounding import lot_count


def has_progress(job: Job) -> bool:
    """No step has done more than the first."""
    return job.operations[0].done > 0


def is_made(job: Job) -> bool:
    return job.operations[-1].done >= job.quantity


def portions_at(job: Job, lot: int, step: int) -> int:
    """Those that the lot still takes through the step. With 0, a plan has no row for it."""
    size = job.lot_size or job.quantity
    return max(0, min(lot * size, job.quantity) - max(job.operations[step - 1].done, (lot - 1) * size))


def steps_done(job: Job, lot: int) -> int:
    """For all the lot's portions. They are its first ones."""
    end = min(lot * (job.lot_size or job.quantity), job.quantity)
    return sum(step.done >= end for step in job.operations) if has_progress(job) else 0


def lots_done(job: Job, step: int) -> int:
    done = job.operations[step - 1].done
    return lot_count(job) if done >= job.quantity else done // (job.lot_size or job.quantity)


def operations_left(job: Job) -> int:
    steps = range(1, len(job.operations) + 1)
    done = sum(lots_done(job, step) for step in steps) if has_progress(job) else 0
    return lot_count(job) * len(steps) - done


def number_of(job: Job, step: int) -> int:
    """What the planner calls the step."""
    number = job.operations[step - 1].number if 0 < step <= len(job.operations) else None
    return step if number is None else number


def jobs_in_the_past(instance: Instance) -> set[str]:
    """Those that are all history."""
    started = Counter(row.job for row in instance.fixed if row.start < instance.now)
    return {job.id for job in instance.jobs if job.id in started and started[job.id] == operations_left(job)}


def still_open(instance: Instance, objective: Objective) -> Instance:
    """With the same schedules and values, but without made jobs, or due times that bind nothing."""
    made = {job.id for job in instance.jobs if is_made(job)}
    past = set() if dues_are_soft(objective) else jobs_in_the_past(instance)

    def left_of(job: Job) -> Job:
        steps = [
            replace(step, after=[name for name in step.after if name not in made]) if step.after else step
            for step in job.operations
        ]
        return replace(job, operations=steps, due=None if job.id in past else job.due)

    if not (made or past):
        return instance
    return replace(instance, jobs=[left_of(job) for job in instance.jobs if job.id not in made])
