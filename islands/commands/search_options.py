"""The options that `solve`, `resume` and `batch` share."""

from collections.abc import Callable
from typing import Any

import click

from islands.commands.common import DURATION, FILE, objective_option

islands_option = click.option(
    "--islands",
    type=int,
    metavar="N",
    help="How many islands search at once. [default: one a core]",
)
address_option = click.option(
    "--address", metavar="HOST:PORT", help="Join this Ray cluster; `auto` finds the one on this machine."
)

_SEARCH_OPTIONS = (
    click.option(
        "--time-limit",
        type=DURATION,
        help="Wall-clock time from the command's start, like 90, 10m or 2d. [default: 30, unless --epochs]",
    ),
    click.option(
        "--epochs",
        type=int,
        metavar="N",
        help="Do a fixed amount of work, so that one seed and island count always give one schedule.",
    ),
    click.option("--patience", type=DURATION, help="End early once the best has not improved for this long."),
    click.option("--seed", type=int, default=0, metavar="N", help="Seeds every random choice. [default: 0]"),
    objective_option,
    islands_option,
    click.option("--recipes", metavar="A,B,...", help="The islands' recipes; see `islands recipes`."),
    click.option(
        "--config",
        type=FILE,
        metavar="FILE.toml",
        help="Settings for migration, checkpoints and recipes of your own.",
    ),
    address_option,
)


def search_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Each is named like the field of `Options` that it fills."""
    for option in reversed(_SEARCH_OPTIONS):
        command = option(command)
    return command
