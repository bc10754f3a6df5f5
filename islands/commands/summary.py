"""What a search came to, in a few lines for standard output."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from islands.model.changes import compare, movement
from islands.model.clock import Clock
from islands.model.duration import describe
from islands.model.instance import Instance
from islands.model.objective import dues_are_soft
from islands.model.schedule import Schedule
from islands.run.wording import bound_line, counted, dated, listed, plan_lines

if TYPE_CHECKING:
    from islands.replanning.baseline import Baseline
    from islands.run.session import Conclusion

ENDINGS = {
    "time": "the time limit was reached",
    "epochs": "all epochs are done",
    "optimal": "the lower bound was reached",
    "recipes": "every recipe met its own stopping rule",
    "patience": "it had stopped gaining",
    "interrupted": "it was interrupted",
    "failed": "it failed",
}


def summary(
    instance: Instance, conclusion: "Conclusion", baseline: "Baseline | None" = None
) -> Iterator[str]:
    result = conclusion.result
    yield from plan_lines(instance, result.schedule, len(result.warnings))
    if not conclusion.impossibilities:  # a bound holds only for schedules that keep every rule
        yield bound_line(result.value, result.feasible, result.lower_bound)
    yield _effort(conclusion)
    yield from listed("The starting schedule was mended:", conclusion.mended)
    if baseline:
        yield from _replan(instance, result.schedule, baseline)
    if not result.feasible:
        yield from _trouble(instance, conclusion)


def _replan(instance: Instance, schedule: Schedule, baseline: "Baseline") -> Iterator[str]:
    from islands.replanning.causes import causes
    from islands.replanning.summary import worse_jobs

    changes = compare(instance, baseline.previous, schedule)
    now = dated(Clock.of(instance), int(instance.now))
    yield f"Replanned from {now}; a change of machine, team or turn cost {baseline.change_cost:,}"
    yield from listed("Since the old plan:", baseline.notes)
    yield movement(instance, changes, len(schedule.operations))
    worse = list(worse_jobs(instance, changes))
    yield from (
        listed(f"Now late or later: {counted(len(worse), 'job')}", worse)
        if worse
        else ["No job is late or later"]
    )
    yield from listed("The rules are broken because:", causes(instance, schedule, baseline.incidents))


def _effort(conclusion: "Conclusion") -> str:
    statistics = conclusion.result.statistics
    if not (conclusion.already_finished or any(island.moves for island in statistics.islands)):
        advice = "; a longer one would improve it" if conclusion.ending == "time" else ""
        return f"The first schedule was kept without a search: {ENDINGS[conclusion.ending]}{advice}"
    moves = counted(sum(island.moves for island in statistics.islands), "move")
    epochs = f", {counted(conclusion.epochs, 'epoch')}" if conclusion.epochs else ""
    work = f"{describe(statistics.seconds)} on {counted(len(statistics.islands), 'island')} ({moves}{epochs})"
    if conclusion.already_finished:
        after = f", after {work}" if statistics.islands else ""
        return f"The run had already finished{after}: {ENDINGS[conclusion.ending]}"
    return f"Searched for {work}; {ENDINGS[conclusion.ending]}"


def _trouble(instance: Instance, conclusion: "Conclusion") -> Iterator[str]:
    from islands.diagnosis import explain_lateness

    schedule = conclusion.result.schedule
    if conclusion.impossibilities:
        yield from listed("Keeping every rule is proved impossible:", conclusion.impossibilities)
    else:
        yield "A schedule that keeps every rule was not found. One may exist: try a longer time limit."
    yield from listed("This is the least late schedule found. It breaks:", schedule.violations)
    yield from listed("Why it is late:", explain_lateness(instance, schedule))
    is_overdue = any(job.due is not None and job.due <= job.release for job in instance.jobs)
    if is_overdue and not dues_are_soft(schedule.objective or instance.objective):
        yield "Here every due time is a rule. If orders may be late, add --objective tardiness."
