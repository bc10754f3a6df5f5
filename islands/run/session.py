"""A run from start to end: compile, build a first schedule, search here and then on Ray, and check."""

import contextlib
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from decode.problem import operation_count
from islands.cluster.coordinator import event_of
from islands.cluster.manifest import Ending
from islands.diagnosis import diagnose
from islands.errors import IslandsError
from islands.result import Event, Result, Statistics
from islands.run import in_process
from islands.run.finishing import Finisher
from islands.run.launch import Launch
from islands.run.opening import Opening
from islands.run.state import Run
from islands.run.task import Task
from islands.run.watch import Watch

WORTH_STARTING_RAY = 3.0  # seconds of search left; Ray and its actors take longer than this to start
CHECK_SECONDS_PER_OPERATION = 15e-6
LAST_EXCHANGE_SECONDS = 0.1
SHORTEST_SEARCH = 0.6
LAST_CHECKPOINT_SECONDS = 4.0
MOST_PROOFS_SHOWN = 10


@dataclass(kw_only=True)
class Conclusion:
    """After a `failure` the result is still the best that was found, and worth writing."""

    result: Result
    ending: Ending
    epochs: int
    impossibilities: list[str]
    mended: list[str]
    already_finished: bool
    failure: IslandsError | None


@contextlib.contextmanager
def search(
    task: Task, watch: Watch, writing_seconds: Callable[[int], float] = lambda _: 0.0, home_only: bool = False
) -> Iterator[Conclusion]:
    """Ray is shut down on leaving, so that the result can be written first.

    `writing_seconds` is what the caller needs for that, given the number of operations.
    """
    diagnosis = diagnose(task.instance, task.manifest.objective)
    proofs = diagnosis.impossibilities
    for proof in proofs[:MOST_PROOFS_SHOWN]:
        watch.listener.note(f"impossible: {proof}")
    opening = Opening(task, diagnosis.lower_bound, watch)
    run = opening.run
    operations = operation_count(run.problem)
    run.reserve = (
        LAST_EXCHANGE_SECONDS + CHECK_SECONDS_PER_OPERATION * operations + writing_seconds(operations)
    )
    if not opening.resumed and run.reserve < SHORTEST_SEARCH:
        # Start-up may have used up a very short limit, and the first moments of search gain the most.
        shortest = min(SHORTEST_SEARCH, (task.manifest.time_limit or 0.0) / 2)
        run.overtime = max(shortest - run.left(), 0.0)
    finisher = Finisher(task.instance, run.problem)
    with contextlib.ExitStack() as cleanup:
        ending, failure = opening.ending, None
        if ending is None:
            ending, failure = _search_and_save(task, opening, finisher, home_only, cleanup)
        yield Conclusion(
            result=_result(run, finisher, opening.seconds if opening.ending else None),
            ending=ending,
            epochs=run.epochs,
            impossibilities=proofs,
            mended=opening.mended,
            already_finished=opening.ending is not None,
            failure=failure,
        )


def _search_and_save(
    task: Task, opening: Opening, finisher: Finisher, home_only: bool, cleanup: contextlib.ExitStack
) -> tuple[Ending, IslandsError | None]:
    run, checkpointer, failure = opening.run, None, None
    launch = None
    if not run.ending() and _needs_ray(task, opening):
        launch = Launch(run, task.address, opening.fills_cluster, home_only)
        run.on_tick.append(launch.check)
        cleanup.callback(launch.close)
    if task.directory:
        from islands.run.checkpointer import Checkpointer

        checkpointer = Checkpointer(run, task.directory, finisher)
        run.on_tick.append(checkpointer.tick)
        cleanup.callback(checkpointer.close, LAST_CHECKPOINT_SECONDS + run.reserve)
    try:
        run.tick()
        _search(run, launch, count_is_known=not opening.fills_cluster)
    except IslandsError as error:
        failure = error
    except Exception as error:  # whatever went wrong, the best schedule is still worth having
        failure = IslandsError(f"the search failed: {error!r}")
        failure.__cause__ = error
    run.clock.hold(False)
    ending = "failed" if failure else run.ending() or "interrupted"
    if checkpointer:
        checkpointer.submit(ending)
    return ending, failure


def _needs_ray(task: Task, opening: Opening) -> bool:
    run = opening.run
    if task.address is not None or opening.fills_cluster:
        return True
    return run.count > 1 and run.left() >= WORTH_STARTING_RAY


def _search(run: Run, launch: Launch | None, count_is_known: bool) -> None:
    relieved = launch.is_ready if launch else lambda: False
    if run.ending():
        return
    if not run.manifest.epochs:
        in_process.search_timed(run, relieved)
    elif count_is_known or run.manifest.time_limit:
        in_process.deal_first_slices(run)
        in_process.search_epochs(run, relieved)
    while not run.ending() and not relieved():
        time.sleep(in_process.IDLE_SECONDS)
    if launch and launch.archipelago and not run.ending():
        launch.archipelago.search()
    elif run.ending() == "time" and (launch or run.count > 1):
        run.listener.note("The time limit was too short for Ray to start, so this process searched alone.")


def _result(run: Run, finisher: Finisher, seconds: float | None) -> Result:
    schedule, progress = finisher.schedule(run.best), run.progress()
    statistics = Statistics(
        seconds=seconds or progress.seconds,
        seed=run.plan.seed,
        islands=progress.islands,
        history=_history(run),
    )
    return Result(
        schedule=schedule,
        value=progress.value,
        feasible=progress.feasible,
        lower_bound=run.bound,
        statistics=statistics,
    )


def _history(run: Run) -> list[Event]:
    """It holds the best even if that came another way than through the coordinator, as a given start does."""
    events = sorted(run.coordinator.history, key=lambda event: event.seconds)
    best = event_of(run.best, 0, run.clock.now())
    recorded = any((event.value, event.feasible) == (best.value, best.feasible) for event in events)
    return events if recorded else [*events, best]
