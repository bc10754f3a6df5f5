"""What a search came to, in a few lines for standard output."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from islands.model.duration import describe
from islands.model.instance import Instance

if TYPE_CHECKING:
    from islands.run.session import Conclusion

MOST_LINES = 10
ENDINGS = {
    "time": "the time limit was reached",
    "epochs": "all epochs are done",
    "optimal": "the lower bound was reached",
    "recipes": "every recipe met its own stopping rule",
    "interrupted": "it was interrupted",
    "failed": "it failed",
}


def summary(instance: Instance, conclusion: "Conclusion") -> Iterator[str]:
    result = conclusion.result
    rules = "every rule is kept" if result.feasible else "NOT feasible"
    yield f"{instance.name}: {result.schedule.objective} {result.value}, {rules}"
    yield bound_line(result.value, result.feasible, result.lower_bound)
    yield _effort(conclusion)
    yield from listed("The starting schedule was mended:", conclusion.mended)
    if not result.feasible:
        yield from _trouble(instance, conclusion)


def bound_line(value: int, feasible: bool, bound: int) -> str:
    if not feasible:
        return f"Lower bound {bound}, for schedules that keep every rule"
    if value <= bound:
        return f"Lower bound {bound}: the schedule is proved optimal"
    return f"Lower bound {bound}: no schedule is more than {(value - bound) / value:.1%} better"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _effort(conclusion: "Conclusion") -> str:
    statistics = conclusion.result.statistics
    moves = counted(sum(island.moves for island in statistics.islands), "move")
    epochs = f", {counted(conclusion.epochs, 'epoch')}" if conclusion.epochs else ""
    work = f"{describe(statistics.seconds)} on {counted(len(statistics.islands), 'island')} ({moves}{epochs})"
    if conclusion.already_finished:
        return f"The run had already finished, after {work}: {ENDINGS[conclusion.ending]}"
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


def listed(title: str, lines: Sequence[str]) -> Iterator[str]:
    if lines:
        yield title
        yield from (f"  {line}" for line in lines[:MOST_LINES])
    if len(lines) > MOST_LINES:
        yield f"  and {len(lines) - MOST_LINES:,} more"
