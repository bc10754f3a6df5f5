"""`solve` and `resume`, for Python programs."""

import os
import signal
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any

from islands.control.context import RunContext
from islands.model.errors import InputError
from islands.model.instance import Instance, Objective
from islands.model.schedule import Schedule
from islands.run.result import Result

if TYPE_CHECKING:
    from islands.run.request import RunRequest


def solve(
    instance: Instance,
    *,
    time_limit: float | str | None = None,
    epochs: int | None = None,
    patience: float | str | None = None,
    seed: int = 0,
    objective: Objective | None = None,
    islands: int | None = None,
    recipes: Sequence[str] | None = None,
    config: str | os.PathLike[str] | Mapping[str, Any] | None = None,
    start_from: Schedule | Result | str | os.PathLike[str] | None = None,
    address: str | None = None,
    run_dir: str | os.PathLike[str] | None = None,
) -> Result:
    """Search for a good schedule. Ctrl-C ends the search early, and the best so far is returned.

    Args:
        time_limit: Seconds from this call, or a text such as "10m". 30 if `epochs` is not given either.
        epochs: A fixed amount of work instead. One seed and number of islands then give one schedule.
        patience: End early once the best has not improved for this long.
        seed: The seed of every random choice.
        objective: What to minimise in place of the instance's own: a measure, or a weighted sum of them.
        islands: How many search at once; by default one a core. 1 runs in this process, without Ray.
        recipes: The names of the islands' recipes.
        config: A TOML file, or a mapping of the same shape.
        start_from: A schedule or a result to start from, or a file. It is mended if the instance has changed.
        address: A Ray cluster to join. A program that has already started Ray uses that one.
        run_dir: A folder or URI for checkpoints. A run of this instance that is there is continued.

    Raises:
        InputError: The instance or an argument is wrong.
        IslandsError: The search could not go on.
    """
    context = RunContext()
    from islands.api.plain_schedule import plain_schedule
    from islands.model.validation import validate
    from islands.run.options import Options
    from islands.run.request import new_request

    require_instance("solve", instance)
    if not (start_from is None or isinstance(start_from, str | os.PathLike)):
        start_from = plain_schedule(start_from)
    options = Options(
        time_limit=time_limit,
        epochs=epochs,
        patience=patience,
        seed=seed,
        objective=objective,
        islands=islands,
        recipes=recipes,
        config=config,
        start_from=start_from,
        address=address,
        run_dir=run_dir,
        warnings=instance.warnings,
    )
    instance = validate(instance)
    return perform(new_request(instance, options, context.listener), context)


def resume(
    run_dir: str | os.PathLike[str],
    *,
    time_limit: float | str | None = None,
    epochs: int | None = None,
    islands: int | None = None,
    address: str | None = None,
) -> Result:
    """Continue the run in `run_dir`: for the rest of its budget, or for `time_limit` or `epochs` from now."""
    context = RunContext()
    from islands.run.options import Options
    from islands.run.request import resumed_request

    options = Options(time_limit=time_limit, epochs=epochs, islands=islands, address=address)
    return perform(resumed_request(run_dir, options, context.listener), context)


def require_instance(function: str, given: object) -> None:
    if not isinstance(given, Instance):
        kind = type(given).__name__
        raise InputError(f"{function} needs an Instance, not a {kind}: use islands.read(path)")


def perform(opened: AbstractContextManager["RunRequest"], context: RunContext) -> Result:
    with context.stop.on(signal.SIGINT), opened as request:
        from islands.run.session import search

        with search(request, context) as conclusion:
            if conclusion.failure:
                raise conclusion.failure
            for note in conclusion.mended:
                context.listener.note(f"start_from: {note}")
            if conclusion.ending == "interrupted":
                context.listener.warn("the search was interrupted; the result is the best so far")
        if conclusion.unsaved:  # raising would cost the caller the result
            context.listener.warn(str(conclusion.unsaved))
        return conclusion.result
