"""`islands check`: an instance on its own, or a schedule against it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import click

from islands.commands.common import BREAKS_A_RULE, FILE, objective_option
from islands.commands.overview import overview, reading_lines
from islands.commands.reading import origin_option, read_inputs, repeat, strict_option
from islands.formats import read_schedule, read_with_notes
from islands.formats.locations import File
from islands.formats.reading import Origin
from islands.model.checker import Verdict, judge
from islands.model.instance import Instance, Objective
from islands.model.objective import objective_text
from islands.model.schedule import Schedule
from islands.model.validation import chosen_objective
from islands.run.wording import counted

MOST_OF_A_RULE = 20


@click.command("check")
@click.argument("instance_path", metavar="INSTANCE", type=FILE)
@click.argument("schedule_path", metavar="[SCHEDULE]", type=FILE, required=False)
@objective_option
@origin_option
@strict_option
def command(
    instance_path: File,
    schedule_path: File | None,
    objective: Objective | None,
    strict: bool,
    origin: Origin | None,
) -> None:
    """Check an instance, or a schedule against it.

    Alone, INSTANCE is validated, told back in a few lines, and searched for proofs that it cannot be done.
    With a SCHEDULE (JSON, CSV or a workbook), every rule is checked.

    The exit status is 0 if all is well, 2 for bad input, and 3 if the schedule breaks a rule or every
    schedule is proved to.

    \b
    Examples:
      islands check kitchen.xlsx
      islands check kitchen.xlsx plan.xlsx
      islands check kitchen-day.json plan.csv --objective tardiness
    """
    with read_inputs(strict) as warnings:
        reading = read_with_notes(instance_path, origin)
        instance = reading.instance
        schedule = read_schedule(schedule_path, instance) if schedule_path else None
    if schedule is None:
        click.echo("\n".join([*overview(instance), *reading_lines(reading)]))
        all_is_well = _check_instance(instance, chosen_objective(instance, objective))
    else:
        all_is_well = _check_schedule(instance, schedule, objective)
    repeat(warnings)
    if not all_is_well:
        raise SystemExit(BREAKS_A_RULE)


def _check_instance(instance: Instance, objective: Objective) -> bool:
    from islands.diagnosis import diagnose

    diagnosis = diagnose(instance, objective)
    if diagnosis.impossibilities:
        _list("Proved impossible: no schedule keeps every rule.", diagnosis.impossibilities)
        click.echo("`islands solve` still writes the least late schedule that it finds.")
        return False
    click.echo(f"lower bound on {objective_text(objective)}: {diagnosis.lower_bound}")
    click.echo("Nothing proves it impossible; `islands solve` looks for a schedule.")
    return True


def _check_schedule(instance: Instance, schedule: Schedule, objective: Objective | None) -> bool:
    if objective not in (None, schedule.objective or instance.objective):
        # The value that the file claims is of another objective.
        schedule = replace(schedule, objective=objective, value=None)
    verdict = judge(instance, schedule)
    if verdict.feasible:
        click.echo(f"{instance.name}: the schedule keeps every rule")
    else:
        broken = counted(len(verdict.violations), "violation")
        _list(f"{instance.name}: the schedule breaks the rules ({broken})", _violations(verdict))
    if not verdict.feasible and verdict.only_late:
        from islands.diagnosis import explain_lateness

        _list("Why it is late:", explain_lateness(instance, schedule))
    for name, value in verdict.values.items():
        click.echo(f"{name}: {value}{' (the objective)' if name == verdict.objective else ''}")
    if not isinstance(verdict.objective, str):
        click.echo(f"{objective_text(verdict.objective)}: {verdict.value} (the objective)")
    return verdict.feasible


def _violations(verdict: Verdict) -> Iterable[str]:
    seen: Counter[str] = Counter()
    for violation in verdict.violations:
        seen[violation.rule] += 1
        if seen[violation.rule] <= MOST_OF_A_RULE:
            yield f"{violation.rule}: {violation.message}"
    for rule, count in seen.items():
        if count > MOST_OF_A_RULE:
            yield f"{rule}: and {count - MOST_OF_A_RULE} more"


def _list(heading: str, lines: Iterable[str]) -> None:
    click.echo("\n  ".join([heading, *lines]))
