"""The group of commands, and how errors and warnings reach the user."""

import importlib
import os
import sys
import warnings
from typing import Any

import click

from islands.commands.common import BAD_INPUT, FAILED, INTERRUPTED
from islands.model.errors import InputError, InputWarning, IslandsError, TryAgain
from islands.version import __version__

# The summaries live here so that `islands --help` imports none of the commands.
SUMMARIES = {
    "solve": "Search for a good schedule.",
    "replan": "Plan the rest again after a breakdown, a delay or a new order.",
    "promise": "Tell when new orders can be complete, and at whose cost.",
    "compare": "Tell what overtime, a machine or an order would change.",
    "resume": "Continue a run from its run directory.",
    "status": "Show how a live or finished run stands.",
    "batch": "Solve many instances into one folder.",
    "check": "Check an instance, or a schedule against it.",
    "exact": "Solve a small instance to proved optimality.",
    "report": "Draw a schedule as a page or a picture.",
    "convert": "Write an instance in another format.",
    "template": "Write a starter workbook.",
    "generate": "Make a synthetic instance.",
    "compile": "Compile the search ahead of the first run.",
    "recipes": "List the search recipes and their operators.",
}


class Commands(click.Group):
    """Imports a command when it is asked for, and turns errors into exit statuses."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(SUMMARIES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in SUMMARIES:
            return None
        return importlib.import_module(f"islands.commands.{cmd_name}").command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(SUMMARIES.items()))

    def invoke(self, ctx: click.Context) -> Any:
        _tolerate_any_text()
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            try:
                return super().invoke(ctx)
            except TryAgain as error:
                _fail(str(error), FAILED)
            except InputError as error:
                _fail(str(error), BAD_INPUT)
            except IslandsError as error:
                _fail(str(error), FAILED)
            except KeyboardInterrupt:
                _fail("interrupted before there was anything to write", INTERRUPTED)
            except BrokenPipeError:
                # Python would complain again when it flushes the pipe at exit.
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
                raise SystemExit(FAILED) from None
            except MemoryError:
                _fail("out of memory: use fewer islands, or a machine with more", FAILED)
            except OSError as error:
                _fail(str(error), FAILED)


def _tolerate_any_text() -> None:
    """A job's name must not crash a summary on a terminal that cannot show it."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")


def _show_warning(message: Warning | str, category: type[Warning], *_where: Any, **_how: Any) -> None:
    """The libraries' own warnings are for programmers, who ask for them with -W or PYTHONWARNINGS."""
    if issubclass(category, InputWarning) or sys.warnoptions:
        click.echo(f"warning: {message}", err=True)


def _fail(message: str, status: int) -> None:
    click.echo(f"error: {message}", err=True)
    raise SystemExit(status)


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, "--version", message="islands %(version)s")
def group() -> None:
    """Schedule production: flexible job shops with setups, lots and batch machines.

    \b
    Examples:
      islands solve kitchen-day.json
      islands solve kitchen.xlsx --time-limit 2m -o plan.xlsx -o plan.html
      islands check kitchen-day.json plan.json
      islands solve --help
    """
