"""`islands promise`."""

import os
from pathlib import Path
from typing import Any

import click

from islands.commands.common import BREAKS_A_RULE, FILE, check_saving, file_stem, output_option, output_paths
from islands.commands.display import Lines
from islands.commands.reading import origin_option, read_inputs, strict_option, warning_lines
from islands.commands.search_options import search_options
from islands.control.context import RunContext
from islands.control.stop import stop_signals
from islands.formats.locations import File
from islands.formats.reading import Origin


@click.command("promise")
@click.argument("source", metavar="INSTANCE", type=FILE)
@click.argument("plan", metavar="SCHEDULE", type=FILE)
@click.argument("orders", metavar="ORDERS", type=FILE)
@click.option("--now", metavar="TIME", help="What the plan starts before this stays as it is.")
@click.option(
    "--save-instance",
    type=FILE,
    metavar="FILE",
    help="Where to save the instance with the orders. [default: NAME.promised.json]",
)
@output_option
@search_options
@click.option(
    "--start-from", type=FILE, metavar="SCHEDULE", help="Also try this schedule, which has the orders."
)
@click.option("--run-dir", metavar="DIR_OR_URI", help="Keep the checkpoints of the main search here.")
@origin_option
@strict_option
def command(
    source: File,
    plan: File,
    orders: File,
    now: str | None,
    outputs: tuple[File, ...],
    save_instance: File | None,
    strict: bool,
    origin: Origin | None,
    **asked: Any,
) -> None:
    """Tell when new orders can be complete with no other job late, or later than it already is.

    It also tells the dates if they went first, and who would pay for that. ORDERS is a table of jobs, whose
    `product` names a recipe or a job like it, or JSON with `jobs`. The time limit is 10 s by default.

    \b
    Examples:
      islands promise shop.xlsx plan.json rush.csv
      islands promise shop.xlsx plan.xlsx orders.xlsx --now "2027-01-12 10:00" -o plan-2.xlsx
    """
    context = RunContext(Lines())
    with context.stop.on(*stop_signals()):
        from islands.api.outputs import write_output
        from islands.api.questions import opened, with_orders
        from islands.formats import write_instance
        from islands.formats.atomic import is_same_file
        from islands.questions.promise import promise
        from islands.replanning.old_plan import OldPlan
        from islands.replanning.times import origin_for
        from islands.run.options import Options

        options = Options(**asked)
        options.manifest()
        with read_inputs(strict) as warnings:
            instance, ids = with_orders(opened(source, origin_for(now, origin) if now else origin), orders)
            old = OldPlan.open(plan, instance)
        stem = file_stem(instance.name)
        # Asking for a date must not replace the plan in force.
        if not outputs and is_same_file(Path(f"{stem}.schedule.json"), plan):
            outputs = (Path(f"{stem}.promised.schedule.json"),)
        paths, saved = (
            output_paths(outputs, instance, [source, orders]),
            save_instance or Path(f"{stem}.promised.json"),
        )
        was_saved = os.fspath(source).endswith(".promised.json")
        check_saving(saved, [plan, orders, *paths, *([] if was_saved else [source])])
        answer = promise(instance, ids, old, now, options, context)
        click.echo(repr(answer))
        write_instance(answer.instance, saved)
        for path in paths:
            write_output(path, answer.instance, answer.schedule, previous=answer.previous, warnings=warnings)
        click.echo("\n".join([*(f"Wrote {path}" for path in [*paths, saved]), *warning_lines(warnings)]))
    if context.stop.signal:
        raise SystemExit(128 + context.stop.signal)
    if not (answer.is_kept and answer.schedule.feasible):
        raise SystemExit(BREAKS_A_RULE)
