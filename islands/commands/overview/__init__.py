"""An instance told back in a few lines, so that its author sees whether it was understood."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import floor

from islands.commands.overview.hour_lines import down_lines, hour_lines
from islands.commands.overview.sums import sum_lines
from islands.commands.overview.workload import workloads
from islands.formats.reading import Reading
from islands.model.clock import Clock
from islands.model.instance import Instance, Job
from islands.model.rounding import lot_count, round_up
from islands.model.shop.progress import has_progress, is_made, operations_left
from islands.run.wording import between, counted, dated, length, listed

MOST_JOBS = 5
MOST_BUSY = 3


def overview(instance: Instance) -> Iterator[str]:
    clock, jobs = Clock.of(instance), instance.jobs
    lots = sum(map(lot_count, jobs))
    operations = sum(map(operations_left, jobs))
    yield (
        f"{instance.name}: a valid instance of {counted(len(jobs), 'job')} in {counted(lots, 'lot')}, "
        f"{counted(operations, 'operation')} and {counted(len(instance.machines), 'machine')}"
    )
    if len(jobs) <= MOST_JOBS:
        yield from listed("Jobs:", [f"{job.id}: {_order(clock, job)}" for job in jobs])
    else:
        yield f"Jobs: {_orders(clock, jobs)}"
    if begun := [job for job in jobs if has_progress(job)]:
        made = sum(map(is_made, begun))
        yield f"Work that is done is left out: {counted(len(begun) - made, 'job')} begun, {made:,} complete"
    yield from listed("How long steps take:", sum_lines(instance))
    yield from hour_lines(instance, clock)
    yield from down_lines(instance, clock)
    if instance.now or instance.fixed:
        now = round_up(instance.now)
        history = sum(entry.start < now for entry in instance.fixed)
        fixed = f"{counted(history, 'operation')} begun and {len(instance.fixed) - history:,} pinned"
        yield f"It is now {dated(clock, now)}, with {fixed}"
    yield from _busiest(instance, clock)


def reading_lines(reading: Reading) -> Iterator[str]:
    """Which of the author's words was taken for what, and what was assumed."""
    words: defaultdict[str, list[str]] = defaultdict(list)
    for table, column, written in reading.taken:
        words[table].append(f"'{' '.join(written.split())}' as {column or 'this table'}")
    yield from listed(
        "Read in your words:", [f"{table}: {', '.join(taken)}" for table, taken in words.items()]
    )
    yield from listed("Notes:", reading.notes)


def _order(clock: Clock, job: Job) -> str:
    amount = f"{counted(job.quantity, 'portion')} in {counted(lot_count(job), 'lot')}"
    release = f", released {_at(clock, round_up(job.release))}" if job.release else ""
    due = "no due time" if job.due is None else f"due {_at(clock, floor(job.due))}"
    return f"{amount}, {counted(len(job.operations), 'step')}{release}, {due}"


def _orders(clock: Clock, jobs: Sequence[Job]) -> str:
    releases = [round_up(job.release) for job in jobs]
    dues = [floor(job.due) for job in jobs if job.due is not None]
    parts = [counted(sum(job.quantity for job in jobs), "portion")]
    if any(releases):
        parts.append(f"released {_spread(clock, releases)}")
    if dues:
        parts.append(f"due {_spread(clock, dues)}")
    if len(dues) < len(jobs):
        parts.append(f"{len(jobs) - len(dues):,} with no due time" if dues else "no due times")
    return "; ".join(parts)


def _at(clock: Clock, time: int) -> str:
    return dated(clock, time) if clock.origin else f"at {time}"


def _spread(clock: Clock, times: list[int]) -> str:
    first, last = min(times), max(times)
    return _at(clock, first) if first == last else f"from {between(clock, first, last)}"


def _busiest(instance: Instance, clock: Clock) -> Iterator[str]:
    loads = workloads(instance)
    for title, resources in (
        ("Busiest machines, by their estimated work", instance.machines),
        ("Busiest teams, by the work for each person", instance.teams),
    ):
        names = sorted((resource.id for resource in resources), key=lambda name: -loads[name])
        if told := [f"{name} ({length(clock, loads[name])})" for name in names[:MOST_BUSY] if loads[name]]:
            yield f"{title}: {', '.join(told)}"
