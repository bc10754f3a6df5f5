"""A run from start to end: compile, build a first schedule, search here and then on Ray, and check."""

import contextlib
import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from decode.problem import operation_count
from islands.control.context import RunContext
from islands.control.machine import is_posix, slowness
from islands.diagnosis import diagnose
from islands.engines.annealing.ties import break_ties, tie_work
from islands.engines.search_state import EPOCH_WORK
from islands.migration.coordinator import event_of
from islands.model.errors import IslandsError
from islands.model.result import Event, Statistics
from islands.model.schedule import Schedule
from islands.run import in_process, lockstep
from islands.run.finishing import ScheduleChecker
from islands.run.launch import Launch
from islands.run.preparation import Preparation
from islands.run.request import RunRequest
from islands.run.result import Result
from islands.run.state import Run
from islands.storage.manifest import Ending
from islands.storage.refusals import LeaseLost
from islands.storage.run_directory import RunDirectory
from islands.storage.store import as_bad_input

WORTH_STARTING_RAY = 3.0  # seconds of search left; Ray and its actors take longer than this to start
WORTH_MEASURING_PACE = 5000  # operations; fewer are soon checked and written on any machine
CHECK_SECONDS_PER_OPERATION = 22e-6
LEAST_RESTORING, MOST_RESTORING = 0.2, 2.0  # seconds in which a replan takes back needless changes
REPLAN_SECONDS_PER_OPERATION = 80e-6  # for comparing with the old plan, and saving the instance
LAST_EXCHANGE_SECONDS = 0.1
SHORTEST_SEARCH = 0.6
CONFIRM_SECONDS = 3.0  # how long the outputs wait for the last checkpoint
LAST_CHECKPOINT_SECONDS = 20.0  # more, after the outputs; Kubernetes and ECS kill 30 s after their SIGTERM
MOST_PROOFS_SHOWN = 10


@dataclass(kw_only=True)
class Conclusion:
    """After a `failure` the result is still the best that was found, and worth writing.

    `unsaved` is set on leaving `search`, if the last checkpoint could not be written.
    """

    result: Result
    ending: Ending
    epochs: int
    impossibilities: list[str]
    mended: list[str]
    already_finished: bool
    failure: IslandsError | None
    unsaved: IslandsError | None = None


@contextlib.contextmanager
def search(
    request: RunRequest,
    context: RunContext,
    writing_seconds: Callable[[int], float] = lambda _: 0.0,
    home_only: bool = False,
) -> Iterator[Conclusion]:
    """Ray is shut down on leaving, so that the result can be written first.

    `writing_seconds` is what the caller needs for that, given the number of operations.
    """
    diagnosis = diagnose(request.instance, request.manifest.objective)
    proofs = diagnosis.impossibilities
    for proof in proofs[:MOST_PROOFS_SHOWN]:
        context.listener.note(f"impossible: {proof}")
    prepared = Preparation(request, diagnosis.lower_bound, context)
    run = prepared.run
    ties = _tie_work(request, run)
    restoring = _keep_time_back(request, prepared, ties / EPOCH_WORK, writing_seconds)
    checker = ScheduleChecker(request.instance, run.problem, request.baseline, restoring)
    with contextlib.ExitStack() as cleanup:
        ending, failure, checkpointer = prepared.ending, None, None
        if request.directory and not (
            ending and _is_shown(request.directory, ending, checker.schedule(run.best))
        ):
            from islands.run.checkpointer import Checkpointer

            checkpointer = Checkpointer(run, request.directory, checker)
            run.on_tick.append(checkpointer.tick)
            cleanup.callback(checkpointer.close)
        if ending is None:
            ending, failure = _search_to_the_end(prepared, _launch(request, prepared, home_only, cleanup))
            if ties and ending in ("time", "epochs", "optimal", "patience"):
                run.replace_best(break_ties(run.problem, run.best, ties))
        if checkpointer:
            checkpointer.submit(ending)
            checkpointer.confirm(CONFIRM_SECONDS)
        conclusion = Conclusion(
            result=_result(request, run, checker, prepared.seconds if prepared.ending else None),
            ending=ending,
            epochs=run.epochs,
            impossibilities=proofs,
            mended=prepared.mended,
            already_finished=prepared.ending is not None,
            failure=failure,
        )
        try:
            yield conclusion
        finally:
            if checkpointer:
                conclusion.unsaved = checkpointer.finish(LAST_CHECKPOINT_SECONDS + run.reserve)


def _keep_time_back(
    request: RunRequest, prepared: Preparation, tie_seconds: float, writing_seconds: Callable[[int], float]
) -> float:
    """For all that follows the search. Returns the part of it in which a replan takes back changes."""
    run, limit = prepared.run, request.manifest.time_limit
    operations, restoring = operation_count(run.problem), math.inf
    pace = slowness() if limit and operations >= WORTH_MEASURING_PACE else 1.0
    checking = LAST_EXCHANGE_SECONDS + pace * CHECK_SECONDS_PER_OPERATION * operations
    if request.baseline and limit and not request.manifest.epochs:
        restoring = min(max(limit / 10, LEAST_RESTORING), MOST_RESTORING)
        checking += restoring + pace * REPLAN_SECONDS_PER_OPERATION * operations
    run.reserve = checking + pace * (tie_seconds + writing_seconds(operations))
    if not prepared.resumed and checking < SHORTEST_SEARCH:
        # Start-up and pictures may use up a very short limit, and the first moments of search gain the most.
        run.overtime = max(min(SHORTEST_SEARCH, (limit or 0.0) / 2) - run.left(), 0.0)
    return restoring


def _is_shown(directory: RunDirectory, ending: Ending, best: Schedule) -> bool:
    with as_bad_input(directory.store):
        return directory.shows(ending, best.value, best.feasible)


def _tie_work(request: RunRequest, run: Run) -> int:
    """None in a replan, where the old plan decides ties, or for the paper's recipes."""
    if request.baseline or all(recipe.local_search == "none" for recipe in run.settings.recipes):
        return 0
    return tie_work(run.problem, request.manifest.epochs or request.manifest.time_limit or 0.0)


def _launch(
    request: RunRequest, prepared: Preparation, home_only: bool, cleanup: contextlib.ExitStack
) -> Launch | None:
    run = prepared.run
    if run.ending() or not _needs_ray(request, prepared):
        return None
    launch = Launch(run, request.address, prepared.fills_cluster, home_only)
    run.on_tick.append(launch.check)
    cleanup.callback(launch.close)
    return launch


def _search_to_the_end(prepared: Preparation, launch: Launch | None) -> tuple[Ending, IslandsError | None]:
    run, failure = prepared.run, None
    try:
        run.tick()
        _search(run, launch, count_is_known=not prepared.fills_cluster)
    except IslandsError as error:
        failure = error
    except Exception as error:  # whatever went wrong, the best schedule is still worth having
        failure = IslandsError(f"the search failed: {error!r}")
        failure.__cause__ = error
    run.clock.hold(False)
    if run.stop.requested and not isinstance(failure, LeaseLost):  # the signal may have reached Ray too
        failure = None
    return "failed" if failure else run.ending() or "interrupted", failure


def _needs_ray(request: RunRequest, prepared: Preparation) -> bool:
    run = prepared.run
    if request.address is not None or prepared.fills_cluster:
        return True
    if run.count > 1 and not is_posix():
        run.listener.note(
            "Islands search side by side only on Linux and macOS, so this process searches alone."
        )
        return False
    return run.count > 1 and run.left() >= WORTH_STARTING_RAY


def _search(run: Run, launch: Launch | None, count_is_known: bool) -> None:
    relieved = launch.is_ready if launch else lambda: False
    if run.ending():
        return
    while not run.ending():
        if not run.manifest.epochs:
            in_process.search_timed(run, relieved)
        elif count_is_known or run.manifest.time_limit:
            lockstep.search(run, in_process.LocalIslands(run, relieved))
        while not run.ending() and not relieved():
            time.sleep(in_process.IDLE_SECONDS)
        if launch and not run.ending():
            launch.search()
            count_is_known = True
    on_ray = launch and launch.ray_search and launch.ray_search.has_searched
    if run.ending() == "time" and not on_ray and (launch or (run.count > 1 and is_posix())):
        run.listener.note("The time limit was too short for Ray to start, so this process searched alone.")


def _result(request: RunRequest, run: Run, checker: ScheduleChecker, seconds: float | None) -> Result:
    schedule, progress = checker.schedule(run.best), run.progress()
    statistics = Statistics(
        seconds=seconds or progress.seconds,
        seed=run.settings.seed,
        islands=progress.islands,
        history=_history(run),
    )
    return Result(
        schedule=schedule,
        value=schedule.value or 0,
        feasible=bool(schedule.feasible),
        lower_bound=run.bound,
        statistics=statistics,
        warnings=list(request.manifest.warnings),
        instance=request.instance,
    )


def _history(run: Run) -> list[Event]:
    """It holds the best even if that came another way than through the coordinator, as a given start does."""
    events = sorted(run.coordinator.history, key=lambda event: event.seconds)
    best = event_of(run.best, 0, run.clock.now())
    recorded = any((event.value, event.feasible) == (best.value, best.feasible) for event in events)
    return events if recorded else [*events, best]
