"""The judge of schedules: every rule once more, in plain Python that shares nothing with the search."""

from islands.model.checker.arithmetic import down, up
from islands.model.checker.findings import Findings
from islands.model.checker.job_rules import JobRules
from islands.model.checker.resources import check_resources, check_tools
from islands.model.checker.verdict import Verdict, Violation
from islands.model.clock import Clock
from islands.model.errors import InputError
from islands.model.instance import Instance, Job, Measure, Objective
from islands.model.objective import dues_are_soft, objective_text, parse_objective
from islands.model.schedule import HasSchedule, Schedule, schedule_of
from islands.model.validation import validate
from islands.model.validation.collector import collector_paused

__all__ = ["Verdict", "Violation", "check", "judge"]


def check(instance: Instance, schedule: Schedule | HasSchedule) -> Verdict:
    """Judge any schedule, under its own objective or else the instance's. A bad instance is an InputError."""
    return judge(validate(instance), schedule_of(schedule))


@collector_paused()
def judge(instance: Instance, schedule: Schedule) -> Verdict:
    """`check`, for an instance that is known to be valid."""
    findings = Findings(Clock.of(instance), up(instance.now))
    objective = _objective(instance, schedule, findings)
    jobs = JobRules(instance, findings)
    jobs.check(schedule.operations)
    check_resources(instance, jobs.visits, findings)
    check_tools(instance, jobs.tool_claims, findings)
    # History is not judged, so it may have ended before the release.
    done = [
        (job, max(up(job.release), jobs.last_ends[job.id]))
        for job in instance.jobs
        if job.id in jobs.last_ends
    ]
    late = [(job, end, due) for job, end in done if job.due is not None and end > (due := down(job.due))]
    values: dict[Measure, int] = {
        "flow_time": sum(job.weight * (end - up(job.release)) for job, end in done),
        "makespan": max((end for _, end in done), default=0),
        "tardiness": sum(job.weight * (end - due) for job, end, due in late),
        "late_jobs": sum(job.weight for job, _, _ in late),
        "setup_time": findings.setup_time,
        "earliness": sum(
            job.early_weight * max(0, down(job.due) - end) for job, end in done if job.due is not None
        ),
    }
    lateness = 0
    if not dues_are_soft(objective):
        for job, end, due in (each for each in late if each[0].id in jobs.open_jobs):
            lateness += job.weight * (end - due)
            _report_late(job, end, due, findings)
    overrun = sum(findings.overruns.values())
    verdict = Verdict(objective, values, findings.violations(), overrun, lateness, findings.delay)
    if jobs.complete and schedule.value is not None and schedule.value != verdict.value:
        claim = f"the schedule claims a {objective_text(objective)} of {schedule.value}"
        verdict.violations.append(Violation("claim", f"{claim}, but it is {verdict.value}"))
    return verdict


def _objective(instance: Instance, schedule: Schedule, findings: Findings) -> Objective:
    if schedule.objective is not None:
        try:
            return parse_objective(schedule.objective)
        except InputError as error:
            findings.report("claim", f"the schedule's objective is not understood: {error}")
    return parse_objective(instance.objective)


def _report_late(job: Job, end: int, due: int, findings: Findings) -> None:
    clock = findings.clock
    late = f"{clock.span(end - due)} after its due time {clock.both(due)}"
    findings.report("due", f"job '{job.id}' is complete at {clock.both(end)}, {late}")
