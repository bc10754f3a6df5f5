"""`islands solve`."""

from typing import Any

import click

from islands.commands.common import FILE, output_option
from islands.commands.reading import origin_option, read_inputs, strict_option
from islands.commands.search_options import search_options
from islands.commands.searching import run_context, search_and_write
from islands.formats.locations import File
from islands.formats.reading import Origin


@click.command("solve")
@click.argument("source", metavar="INSTANCE", type=FILE)
@output_option
@search_options
@click.option(
    "--start-from",
    type=FILE,
    metavar="SCHEDULE",
    help="Start from this schedule. It is mended if the instance has changed.",
)
@click.option(
    "--run-dir", metavar="DIR_OR_URI", help="Keep checkpoints here. The same command again continues the run."
)
@origin_option
@strict_option
def command(
    source: File,
    outputs: tuple[File, ...],
    start_from: File | None,
    strict: bool,
    origin: Origin | None,
    **asked: Any,
) -> None:
    """Search for a good schedule, check it and write it.

    Ctrl-C ends the search early and writes the best so far. The exit status is 0 if the schedule keeps
    every rule, and 3 if it is late.

    \b
    Examples:
      islands solve kitchen-day.json
      islands solve kitchen.xlsx --time-limit 2m -o plan.xlsx -o plan.html
      islands solve mk01.txt --objective makespan --epochs 10 --seed 7 --islands 2
      islands solve changed.json --start-from plan.json -o plan-2.json
      islands solve week.json --time-limit 2d --address auto --run-dir s3://bucket/week
    """
    with run_context() as context:
        from islands.formats import read, read_schedule
        from islands.run.options import Options
        from islands.run.request import new_request

        options = Options(**asked)
        with read_inputs(strict) as options.warnings:
            instance = read(source, origin)
            options.start_from = read_schedule(start_from, instance) if start_from else None
        with new_request(instance, options, context.listener) as request:
            # The schedule to start from may be overwritten: that is how a plan is improved in place.
            search_and_write(request, context, outputs, inputs=[source, *filter(None, [asked["config"]])])
