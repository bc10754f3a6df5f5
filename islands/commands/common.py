"""What the commands share: exit statuses, option types and the choice of output files."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from islands.formats.locations import File, Uri, located
from islands.model.duration import to_seconds
from islands.model.errors import InputError
from islands.model.instance import MEASURES, Instance, Objective
from islands.model.objective import parse_objective

FAILED = 1
BAD_INPUT = 2
BREAKS_A_RULE = 3
INTERRUPTED = 130
TERMINATED = 143

LONGEST_STEM = 50  # characters: at four bytes each, the name still fits every common file system


class Duration(click.ParamType):
    """Seconds, written as 90, 10m or 2d."""

    name = "duration"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        try:
            return to_seconds(value)
        except InputError as error:
            self.fail(str(error), param, ctx)


class Sum(click.ParamType):
    """An objective: a measure, or a weighted sum of measures."""

    name = "objective"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Objective:
        try:
            return parse_objective(value)
        except InputError as error:
            self.fail(str(error), param, ctx)


class PathOrUri(click.ParamType):
    name = "file"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> File:
        return located(value)


DURATION, FILE = Duration(), PathOrUri()

output_option = click.option(
    "-o",
    "--output",
    "outputs",
    multiple=True,
    type=FILE,
    metavar="FILE",
    help="Where to write the schedule; the ending picks the format. May be repeated. "
    "[default: NAME.schedule.json]",
)

objective_option = click.option(
    "--objective",
    type=Sum(),
    metavar="NAME",
    help=f"What to minimise, in place of the instance's own: {', '.join(MEASURES)}, "
    'or a sum such as "flow_time + 20*setup_time".',
)


def file_stem(name: str) -> str:
    """An instance's name as part of a file name, which it must not lead out of the folder."""
    return re.sub(r"[^\w.+ -]", "_", name)[:LONGEST_STEM].strip(". -") or "instance"


def output_paths(outputs: Sequence[File], instance: Instance, inputs: Sequence[File] = ()) -> list[File]:
    """The files to write, found fit before any work is spent: those asked for, or NAME.schedule.json."""
    from islands.api.outputs import check_outputs

    paths: list[File] = list(outputs) or [Path(f"{file_stem(instance.name)}.schedule.json")]
    check_outputs(paths, instance, inputs)
    return paths


def check_saving(path: File, taken: list[File]) -> None:
    from islands.formats.atomic import is_same_file

    if not os.path.isdir(path) and path.suffix.lower() not in (".json", ".xlsx", ""):
        raise InputError(f"{path}: end the name in .json or .xlsx, or give a folder for CSV files")
    if any(is_same_file(path, other) or os.path.realpath(path) == os.path.realpath(other) for other in taken):
        raise InputError(
            f"{path}: saving the instance would overwrite an input or an output; choose another name"
        )
    if isinstance(path, Uri):
        from islands.formats.remote import check_writable

        check_writable(path)
    elif not os.access(path.resolve().parent, os.W_OK | os.X_OK):
        raise InputError(
            f"{path}: there is no folder {path.parent} to write in; create it, or choose another"
        )
