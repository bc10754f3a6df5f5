"""`islands report`: a schedule as a page, a picture or a table."""

import click

from islands.api.outputs import check_outputs, write_output
from islands.commands.common import BREAKS_A_RULE, FILE
from islands.commands.reading import read_inputs, repeat, strict_option
from islands.formats import read, read_schedule, read_statistics
from islands.formats.locations import File
from islands.model.checker import judge
from islands.replanning.old_plan import OldPlan


@click.command("report")
@click.argument("instance_path", metavar="INSTANCE", type=FILE)
@click.argument("schedule_path", metavar="SCHEDULE", type=FILE)
@click.option(
    "-o",
    "--output",
    "outputs",
    multiple=True,
    required=True,
    type=FILE,
    metavar="FILE",
    help="Where to write; the ending picks the format. May be repeated.",
)
@click.option("--previous", type=FILE, metavar="SCHEDULE", help="The old plan, to show what has changed.")
@strict_option
def command(
    instance_path: File, schedule_path: File, outputs: tuple[File, ...], previous: File | None, strict: bool
) -> None:
    """Draw a schedule as a page or a picture.

    A .html file is one page that works offline, with charts, work lists and utilisation. A .png, .svg or
    .pdf file is a wall chart. The endings .xlsx, .csv, .parquet and .json write the schedule as data.

    A schedule that breaks a rule is still drawn, and the exit status is then 3.

    \b
    Examples:
      islands report kitchen.xlsx plan.json -o plan.html
      islands report kitchen.xlsx edited-plan.xlsx -o plan.html -o wall.pdf
      islands report kitchen.replanned.json plan-2.json --previous plan.json -o changes.html
    """
    with read_inputs(strict) as warnings:
        instance = read(instance_path)
        check_outputs(outputs, instance, [instance_path, schedule_path, *filter(None, [previous])])
        schedule, statistics = read_schedule(schedule_path, instance), read_statistics(schedule_path)
        old = OldPlan.open(previous, instance).as_previous(instance) if previous else None
    verdict = judge(instance, schedule)
    # What is written states what was found, not what the file claimed.
    broken = [violation.message for violation in verdict.violations if violation.rule != "claim"]
    schedule.instance, schedule.objective, schedule.value = instance.name, verdict.objective, verdict.value
    schedule.feasible, schedule.violations = not broken, broken
    for output in outputs:
        write_output(output, instance, schedule, statistics, previous=old, warnings=warnings)
        click.echo(f"wrote {output}")
    repeat(warnings)
    if broken:
        more = f", and {len(broken) - 1} more; `islands check` lists them" if len(broken) > 1 else ""
        click.echo(f"{schedule_path} breaks a rule: {broken[0]}{more}")
        raise SystemExit(BREAKS_A_RULE)
