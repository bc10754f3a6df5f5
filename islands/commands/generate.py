"""`islands generate`: synthetic instances of five families."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from islands.commands.common import FILE, file_stem, objective_option
from islands.formats import read, write_instance
from islands.formats.atomic import is_same_file
from islands.formats.locations import File
from islands.generators.adapted import adapted
from islands.generators.factory import factory
from islands.generators.job_shop import job_shop
from islands.generators.kitchen import kitchen
from islands.generators.uniform import uniform
from islands.model import limits, rounding
from islands.model.errors import InputError
from islands.model.instance import Instance, Objective
from islands.model.validation.collector import collector_paused

COUNT = click.IntRange(1, limits.MAX_OPERATIONS)
MACHINES = click.IntRange(1, limits.MAX_MACHINES)

lots_option = click.option("--lots", type=COUNT, default=3, help="The most lots of a job.")


def _a_number(_ctx: click.Context, _option: click.Parameter, value: float) -> float:
    if math.isnan(value):
        raise click.BadParameter("give a number from 0 to 1")
    return value


tightness_option = click.option(
    "--tightness",
    type=click.FloatRange(0, 1),
    default=0.0,
    callback=_a_number,
    help="The share of each job's time that is cut from its due time.",
)


def shared_options(function: Callable[..., None]) -> Callable[..., None]:
    options = [
        click.option("--seed", type=click.IntRange(0), default=0, help="The same seed gives the same file."),
        objective_option,
        click.option(
            "-o",
            "--output",
            type=FILE,
            metavar="FILE",
            show_default="NAME.json",
            help="A .json or .xlsx file or, with no ending, a folder of CSV files.",
        ),
    ]
    for option in reversed(options):
        function = option(function)
    return function


@click.group("generate", context_settings={"show_default": True})
@click.pass_context
def command(ctx: click.Context) -> None:
    """Make a synthetic instance.

    \b
    Examples:
      islands generate kitchen --dishes 82 --days 7 -o week.json
      islands generate factory --orders 60 --weeks 8 -o factory.xlsx
      islands generate uniform --jobs 20 --machines 8 --seed 3
      islands generate adapted mk01.fjs -o mk01-lots.json
    """
    ctx.with_resource(collector_paused())


@command.command("kitchen")
@click.option("--dishes", type=COUNT, default=82, help="Dishes a day.")
@click.option("--days", type=COUNT, default=1, help="Days of cooking.")
@click.option("--machines", type=MACHINES, show_default="29, and more above 82 dishes", help="Machines.")
@click.option("--mix", is_flag=True, help="Let ovens, kettles and pans mix dishes of one family.")
@click.option("--teams", is_flag=True, help="Add four teams, with shifts and skills.")
@click.option("--cold-chain", is_flag=True, help="Limit how long raw and cooked food may wait.")
@click.option("--components", is_flag=True, help="Add stocks, sauces and dressings that dishes wait for.")
@tightness_option
@shared_options
def kitchen_command(output: File | None, objective: Objective | None, **settings: Any) -> None:
    """A central kitchen, with lots, setups, opening hours and due times.

    \b
    Examples:
      islands generate kitchen --dishes 40 -o monday.xlsx
      islands generate kitchen --teams --cold-chain --components
      islands generate kitchen --tightness 0.6 --objective tardiness
    """
    _write(kitchen(**settings), output, objective)


@command.command("factory")
@click.option("--orders", type=COUNT, default=60, help="Orders a week.")
@click.option("--weeks", type=COUNT, default=4, help="Weeks in which orders arrive.")
@click.option("--centres", type=click.IntRange(1, limits.MAX_MACHINES // 5), default=10, help="Work centres.")
@click.option(
    "--load",
    type=click.FloatRange(0.05, 1),
    default=0.85,
    callback=_a_number,
    help="The share of their hours for which the busiest centres work, before setups.",
)
@click.option("--teams", is_flag=True, help="Add operators, fewer than there are machines.")
@tightness_option
@shared_options
def factory_command(output: File | None, objective: Objective | None, **settings: Any) -> None:
    """A factory with work centres, shifts, setups and arriving orders.

    \b
    Examples:
      islands generate factory --orders 40 --weeks 2 -o factory.xlsx
      islands generate factory --orders 300 --weeks 13 --centres 25 --teams
    """
    _write(factory(**settings), output, objective)


@command.command("uniform")
@click.option("--jobs", type=COUNT, default=10, help="Jobs.")
@click.option("--machines", type=MACHINES, default=6, help="Machines.")
@click.option("--steps", type=COUNT, default=5, help="The most steps of a job; the fewest are half.")
@click.option("--choices", type=MACHINES, default=3, help="The most machines that can do a step.")
@lots_option
@tightness_option
@shared_options
def uniform_command(output: File | None, objective: Objective | None, **settings: Any) -> None:
    """A shop whose every number is drawn uniformly.

    \b
    Example:
      islands generate uniform --jobs 50 --machines 12 --lots 2 -o shop.json
    """
    _write(uniform(**settings), output, objective)


@command.command("job-shop")
@click.option("--jobs", type=COUNT, default=10, help="Jobs.")
@click.option("--machines", type=MACHINES, default=6, help="Machines.")
@shared_options
def job_shop_command(output: File | None, objective: Objective | None, **settings: Any) -> None:
    """A plain job shop: every job visits every machine once.

    \b
    Example:
      islands generate job-shop --jobs 10000 --machines 100
    """
    _write(job_shop(**settings), output, objective)


@command.command("adapted")
@click.argument("source", metavar="BENCHMARK", type=FILE)
@lots_option
@tightness_option
@shared_options
def adapted_command(source: File, output: File | None, objective: Objective | None, **settings: Any) -> None:
    """A benchmark file, with lots, due times and windows added.

    \b
    Example:
      islands generate adapted mk01.fjs --seed 2 -o mk01-lots.json
    """
    if output is not None and is_same_file(source, output):
        raise InputError(f"{output}: this would overwrite the input; choose another name")
    _write(adapted(read(source), source=str(source), **settings), output, objective)


def _write(instance: Instance, output: File | None, objective: Objective | None) -> None:
    instance.objective = objective or instance.objective
    path = output or Path(f"{file_stem(instance.name)}.json")
    write_instance(instance, path)
    operations = sum(rounding.lot_count(job) * len(job.operations) for job in instance.jobs)
    counts = f"jobs: {len(instance.jobs):,}, machines: {len(instance.machines):,}, operations: {operations:,}"
    click.echo(f"Wrote {click.format_filename(path)} ({counts})")
