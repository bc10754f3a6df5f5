"""What `solve`, `replan` and `resume` do once they are open: search, write, sum up and set the status."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import click

from islands.commands.common import BREAKS_A_RULE, output_paths
from islands.commands.display import display
from islands.commands.reading import warning_lines
from islands.commands.summary import summary
from islands.control.context import RunContext
from islands.control.stop import stop_signals
from islands.formats.locations import File
from islands.model.errors import IslandsError
from islands.run.result import Result

if TYPE_CHECKING:
    from islands.run.request import RunRequest

# About the seconds that writing takes, for a file and for each operation. They are taken from the search.
WRITING_SECONDS = {
    ".json": (0.0, 2e-6),
    ".csv": (0.0, 5e-6),
    ".parquet": (0.0, 6e-6),
    ".html": (0.0, 60e-6),
    ".xlsx": (0.1, 150e-6),
    ".png": (0.8, 30e-6),
    ".svg": (0.6, 150e-6),
    ".pdf": (1.0, 150e-6),
}


@contextlib.contextmanager
def run_context() -> Iterator[RunContext]:
    with display() as listener:
        context = RunContext(listener)
        with context.stop.on(*stop_signals()):
            yield context


def search_and_write(
    request: "RunRequest",
    context: RunContext,
    outputs: Sequence[File],
    inputs: Sequence[File],
    save_instance: File | None = None,
) -> None:
    paths = output_paths(outputs, request.instance, [*inputs, *request.kept_files()])
    from islands.run.session import search

    costs = [WRITING_SECONDS.get(path.suffix.lower(), (0.0, 0.0)) for path in paths]
    with search(
        request, context, lambda operations: sum(base + each * operations for base, each in costs)
    ) as conclusion:
        context.listener.close()
        written, faults = _write_all(paths, request, conclusion.result, save_instance)
        lines = [
            *summary(request.instance, conclusion, request.baseline),
            *(f"Wrote {path}" for path in written),
        ]
        click.echo("\n".join([*lines, *warning_lines(conclusion.result.warnings)]))
    if request.directory and not conclusion.unsaved:
        click.echo(f"The run is kept in {request.directory.name}")
    if errors := [error for error in (conclusion.failure, *faults, conclusion.unsaved) if error]:
        raise IslandsError("\n".join(map(str, errors)))
    if context.stop.signal:
        raise SystemExit(128 + context.stop.signal)
    if not conclusion.result.feasible:
        raise SystemExit(BREAKS_A_RULE)


def _write_all(
    paths: Sequence[File], request: "RunRequest", result: Result, save_instance: File | None
) -> tuple[list[File], list[Exception]]:
    """One file that cannot be written does not cost the others."""
    from islands.api.outputs import write_output
    from islands.formats import write_instance

    instance, previous = request.instance, request.baseline.previous if request.baseline else None
    written: list[File] = []
    faults: list[Exception] = []
    for path in dict.fromkeys(filter(None, [*paths, save_instance])):
        try:
            if path == save_instance:
                write_instance(instance, path)
            else:
                write_output(
                    path,
                    instance,
                    result.schedule,
                    result.statistics,
                    previous=previous,
                    warnings=result.warnings,
                )
            written.append(path)
        except (IslandsError, OSError) as error:
            faults.append(error)
    return written, faults
