"""How every command treats warnings about its input: it shows them at once, and again in its summary."""

import sys
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager

import click

from islands.commands.display import Lines
from islands.formats.input_warnings import gathered
from islands.formats.reading import Origin
from islands.run.wording import counted

strict_option = click.option(
    "--strict", is_flag=True, help="Refuse input that gives a warning, such as a column that is not read."
)


def _origin(context: click.Context, option: click.Parameter, given: str | None) -> Origin | None:
    if given is None:
        return None
    from islands.api.reading import origin_of

    return origin_of(given, "--origin")


origin_option = click.option(
    "--origin",
    metavar="DATE",
    callback=_origin,
    help="The date of time zero in tables, in place of their own setting.",
)


def read_inputs(strict: bool) -> AbstractContextManager[list[str]]:
    """Goes round the reading of a command's files, and gives the list of their warnings."""
    return gathered(strict, Lines().warn)


def warning_lines(warnings: Iterable[str]) -> list[str]:
    return [f"warning: {warning}" for warning in warnings]


def repeat(warnings: Sequence[str]) -> None:
    """For a command so quick that a terminal still shows the warnings. A file or a pipe gets them again."""
    if warnings and sys.stdout.isatty() and sys.stderr.isatty():
        click.echo(f"See {counted(len(warnings), 'warning')} above.")
    elif warnings:
        click.echo("\n".join(warning_lines(warnings)))
