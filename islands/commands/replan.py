"""`islands replan`."""

import warnings
from pathlib import Path
from typing import Any

import click

from islands.commands.common import FILE, check_saving, file_stem, output_option, output_paths
from islands.commands.reading import origin_option, read_inputs, strict_option
from islands.commands.search_options import search_options
from islands.commands.searching import run_context, search_and_write
from islands.formats.locations import File
from islands.formats.reading import Origin
from islands.model.clock import Clock
from islands.model.errors import InputError, InputWarning
from islands.model.instance import Instance
from islands.model.schedule import Schedule


@click.command("replan")
@click.argument("source", metavar="INSTANCE", type=FILE)
@click.argument("plan", metavar="SCHEDULE", type=FILE)
@click.option("--now", required=True, metavar="TIME", help="What started before this stays as it is.")
@click.option(
    "--down",
    multiple=True,
    metavar="ID=FROM..TO",
    help="A machine or team is out. Without TO it does not come back. May be repeated.",
)
@click.option("--actual", type=FILE, metavar="FILE", help="A table of what really happened.")
@click.option(
    "--only-actual", is_flag=True, help="What the actuals and earlier history do not list has not begun."
)
@click.option("--freeze", metavar="DURATION", help="Pin what starts this soon after now, if it still can.")
@click.option(
    "--change-cost",
    type=float,
    metavar="N",
    help="What a change of machine, team or turn must gain. [default: from the length of the operations]",
)
@click.option(
    "--save-instance",
    type=FILE,
    metavar="FILE",
    help="Where to save the instance that is solved. [default: NAME.replanned.json]",
)
@output_option
@search_options
@click.option("--start-from", type=FILE, metavar="SCHEDULE", help="Also try this schedule as the start.")
@click.option("--run-dir", metavar="DIR_OR_URI", help="Keep checkpoints here, for `islands resume`.")
@origin_option
@strict_option
def command(
    source: File,
    plan: File,
    outputs: tuple[File, ...],
    save_instance: File | None,
    strict: bool,
    origin: Origin | None,
    **asked: Any,
) -> None:
    """Plan the rest of the day again, and change as little as pays.

    INSTANCE may have changed since SCHEDULE was made. In a workbook, the columns `actual start`,
    `actual end` and `pinned` are read. Give the saved instance to `check`, `report` and the next `replan`.

    \b
    Examples:
      islands replan monday.xlsx plan.xlsx --now 10:00 --down oven-1=10:00..12:30 -o plan-2.xlsx
      islands replan monday.replanned.json plan-2.xlsx --now 11:15 --actual done.csv --freeze 20min
      islands replan export.xlsx plan.xlsx --now "2027-01-12 06:00" --actual monday.csv --only-actual
      islands replan with-rush-order.xlsx plan.json --now "2027-01-05 09:00" --time-limit 10
    """
    with run_context() as context:
        from islands.formats import read, read_schedule
        from islands.model.validation import before_a_replan
        from islands.replanning.old_plan import OldPlan
        from islands.replanning.situation import News, prepare
        from islands.replanning.times import origin_for
        from islands.run.options import Options
        from islands.run.request import new_request

        told = {
            name: asked.pop(name)
            for name in ("now", "down", "actual", "only_actual", "freeze", "change_cost")
        }
        options = Options(**asked)
        others = [path for path in (told["actual"], asked["config"]) if path]
        with read_inputs(strict) as options.warnings:
            with before_a_replan():
                given = read(source, origin_for(told["now"], origin))
            news = News(**told, objective=options.objective)
            old = OldPlan.open(plan, given)
            instance, options.baseline = prepare(given, old, news)
            saved = save_instance or Path(f"{file_stem(instance.name)}.replanned.json")
            if not given.now:
                _warn_of_forgotten_outages(saved, instance, old.schedule)
            options.start_from = read_schedule(asked["start_from"], instance) if asked["start_from"] else None
        # The old plan may be overwritten, and so may an instance that an earlier replan has saved.
        was_saved = bool(given.now) or source.name.endswith(".replanned.json")
        paths = output_paths(outputs, instance, [source, *others])
        check_saving(saved, [plan, *paths, *others, *([] if was_saved else [source])])
        with new_request(instance, options, context.listener) as request:
            search_and_write(request, context, paths, [source, *others], save_instance=saved)


def _warn_of_forgotten_outages(saved: File, instance: Instance, plan: Schedule) -> None:
    """A planner who goes back to the morning's instance would plan on a machine that is still broken."""
    from islands.formats import read
    from islands.formats.input_warnings import gathered
    from islands.replanning.outages import forgotten

    try:
        with gathered(strict=False):
            earlier = read(saved)
    except InputError:
        return
    for down in forgotten(earlier, instance, plan):
        message = f"{saved}: {down.describe(Clock.of(instance))} there, but not in this replan"
        warnings.warn(f"{message}; if it still is, give that --down again", InputWarning, stacklevel=2)
