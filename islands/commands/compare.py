"""`islands compare`."""

from typing import Any

import click

from islands.commands.common import FILE
from islands.commands.display import Lines
from islands.commands.reading import origin_option, read_inputs, strict_option, warning_lines
from islands.commands.search_options import search_options
from islands.control.context import RunContext
from islands.control.stop import stop_signals
from islands.formats.locations import File
from islands.formats.reading import Origin


@click.command("compare")
@click.argument("source", metavar="INSTANCE", type=FILE)
@click.argument("scenarios", metavar="SCENARIO...", nargs=-1, required=True, type=FILE)
@click.option(
    "--plan", type=FILE, metavar="SCHEDULE", help="Where every search starts. [default: a new plan]"
)
@click.option(
    "-o",
    "--output",
    "outputs",
    multiple=True,
    type=FILE,
    metavar="FILE",
    help="Also write the table, as .html, .xlsx, .csv or .json. May be repeated.",
)
@search_options
@origin_option
@strict_option
def command(
    source: File,
    scenarios: tuple[File, ...],
    plan: File | None,
    outputs: tuple[File, ...],
    strict: bool,
    origin: Origin | None,
    **asked: Any,
) -> None:
    """Tell what each scenario would gain or lose, and whether that is more than the search's own chance.

    A SCENARIO is a whole instance, or tables with only the rows to add or replace. Each is searched with
    three seeds, side by side. The time limit is for all of it, and --islands is for each search.

    \b
    Examples:
      islands compare shop.xlsx saturday.csv one-more-mill.csv --plan plan.json -o what-if.html
      islands compare shop.xlsx scenarios/*.xlsx --address auto --time-limit 10m -o what-if.xlsx
    """
    context = RunContext(Lines())
    with context.stop.on(*stop_signals()):
        from islands.api.outputs import check_outputs
        from islands.api.questions import opened, with_scenarios
        from islands.formats import read_schedule
        from islands.formats.atomic import write_whole
        from islands.questions.comparison import compare
        from islands.report.comparison import ENDINGS, render_comparison
        from islands.run.options import Options

        options = Options(**asked)
        check_outputs(outputs, inputs=[source, *scenarios, *filter(None, [plan])], endings=ENDINGS)
        with read_inputs(strict) as warnings:
            readings = with_scenarios(opened(source, origin), scenarios)
            start = read_schedule(plan, readings[0].instance) if plan else None
        for reading in readings[1:]:
            context.listener.note(f"{reading.instance.name}: {'; '.join(reading.notes)}")
        comparison = compare([reading.instance for reading in readings], start, options, context)
        click.echo(repr(comparison))
        for path in outputs:
            write_whole(path, render_comparison(path.suffix.lower(), comparison, warnings))
        for line in [*(f"Wrote {path}" for path in outputs), *warning_lines(warnings)]:
            click.echo(line)
    if context.stop.signal:
        raise SystemExit(128 + context.stop.signal)
