"""The judge of schedules: every rule once more, in plain Python that shares nothing with the search."""

from islands.model.checker.arithmetic import down, up
from islands.model.checker.job_rules import JobRules
from islands.model.checker.machine_rules import check_machines
from islands.model.checker.verdict import Verdict, Violation
from islands.model.clock import Clock
from islands.model.errors import InputError
from islands.model.instance import MEASURES, Instance, Objective
from islands.model.schedule import Schedule
from islands.model.validation import validate
from islands.model.validation.collector import collector_paused

__all__ = ["Verdict", "Violation", "check", "judge"]


def check(instance: Instance, schedule: Schedule) -> Verdict:
    """Judge any schedule, under its own objective or else the instance's. A bad instance is an InputError."""
    validate(instance)
    if not isinstance(schedule, Schedule):
        given = type(schedule).__name__
        raise InputError(f"check needs a Schedule, such as a result's `.schedule`, but was given a {given}")
    return judge(instance, schedule)


@collector_paused()
def judge(instance: Instance, schedule: Schedule) -> Verdict:
    """`check`, for an instance that is known to be valid."""
    clock = Clock.of(instance)
    violations: list[Violation] = []
    objective = _objective(instance, schedule, violations)
    jobs = JobRules(instance, clock, violations)
    completions = jobs.check(schedule.operations)
    overrun = check_machines(instance, jobs.visits, clock, violations)
    values = _values(instance, completions)
    lateness = 0
    if objective != "tardiness":
        lateness = values["tardiness"]
        violations += _late_jobs(instance, completions, clock)
    if jobs.complete and schedule.value is not None and schedule.value != values[objective]:
        message = f"the schedule claims a {objective} of {schedule.value}, but it is {values[objective]}"
        violations.append(Violation("claim", message))
    return Verdict(objective, values, violations, overrun, lateness)


def _objective(instance: Instance, schedule: Schedule, violations: list[Violation]) -> Objective:
    if schedule.objective in MEASURES:
        return schedule.objective
    if schedule.objective is not None:
        message = f"the schedule's objective '{schedule.objective}' is not one of {', '.join(MEASURES)}"
        violations.append(Violation("claim", message))
    return instance.objective


def _values(instance: Instance, completions: list[int | None]) -> dict[Objective, int]:
    done = [(job, end) for job, end in zip(instance.jobs, completions, strict=True) if end is not None]
    return {
        "flow_time": sum(job.weight * (end - up(job.release)) for job, end in done),
        "makespan": max((end for _, end in done), default=0),
        "tardiness": sum(
            job.weight * max(0, end - down(job.due)) for job, end in done if job.due is not None
        ),
    }


def _late_jobs(instance: Instance, completions: list[int | None], clock: Clock) -> list[Violation]:
    return [
        Violation(
            "due",
            f"job '{job.id}' is complete at {clock.both(end)}, "
            f"{clock.span(end - due)} after its due time {clock.both(due)}",
        )
        for job, end in zip(instance.jobs, completions, strict=True)
        if end is not None and job.due is not None and end > (due := down(job.due))
    ]
