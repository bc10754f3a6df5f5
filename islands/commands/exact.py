"""`islands exact`: a small instance, solved with a proof."""

import math
from collections.abc import Iterable, Iterator

import click

from islands.api.outputs import write_output
from islands.commands.common import (
    BREAKS_A_RULE,
    DURATION,
    FILE,
    objective_option,
    output_option,
    output_paths,
)
from islands.commands.reading import read_inputs, strict_option, warning_lines
from islands.control.context import RunContext
from islands.control.stop import stop_signals
from islands.exact.size import MOST_OPERATIONS, check_rules, check_size
from islands.exact.stages import DELAY, LATENESS, MEASURES, OVERRUN, VALUE, Proof
from islands.formats import read
from islands.formats.atomic import is_same_file, write_whole
from islands.formats.locations import File
from islands.model.duration import describe
from islands.model.errors import InputError
from islands.model.instance import Instance, Objective
from islands.model.objective import objective_text
from islands.model.schedule import Schedule
from islands.model.shop.people import in_whole_people
from islands.model.shop.progress import still_open
from islands.model.validation import chosen_objective
from islands.run.wording import listed

PROGRESS_SECONDS = 2.0


@click.command("exact", epilog=f"The model takes up to {MOST_OPERATIONS} operations.")
@click.argument("instance_path", metavar="INSTANCE", type=FILE)
@output_option
@click.option(
    "--time-limit",
    type=DURATION,
    default="5m",
    show_default=True,
    help="Wall-clock time, such as 90, 10m or 2d. Then the best schedule is written, with its gap.",
)
@objective_option
@click.option(
    "--write",
    "model_path",
    type=FILE,
    metavar="MODEL.mps",
    help="Also write the model, for another solver.",
)
@strict_option
def command(
    instance_path: File,
    outputs: tuple[File, ...],
    time_limit: float,
    objective: Objective | None,
    model_path: File | None,
    strict: bool,
) -> None:
    """Solve a small instance to proved optimality, with a mixed-integer model and HiGHS.

    Expect a proof for a few dozen operations; beyond that `islands solve` is the better use of the
    time. If no schedule keeps every rule, the least late one is written and the status is 3.

    \b
    Examples:
      islands exact small.json
      islands exact small.xlsx --time-limit 1h -o plan.xlsx -o plan.html
      islands exact small.json --objective makespan --write model.mps --time-limit 5
    """
    context = RunContext()
    with context.stop.on(*stop_signals()):
        with read_inputs(strict) as warnings:
            instance = read(instance_path)
        objective = chosen_objective(instance, objective)
        check_rules(instance, objective, str(instance_path))
        check_size(instance, str(instance_path))
        paths = output_paths(outputs, instance, [instance_path])
        posed = in_whole_people(still_open(instance, objective))
        if model_path is not None:
            _write_model(model_path, posed, objective, instance_path)
        from islands.exact.solver import solve_exactly

        proof = _follow(solve_exactly(posed, objective, time_limit, context), objective, context)
        schedule = proof.schedule
        assert schedule is not None
        for path in paths:
            write_output(path, instance, schedule, warnings=warnings)
    click.echo("\n".join(_summary(instance, objective, proof, schedule, context)))
    click.echo(f"Wrote {', '.join(map(click.format_filename, paths))}")
    for line in warning_lines(warnings):
        click.echo(line)
    if context.stop.signal is not None:
        raise SystemExit(128 + context.stop.signal)
    if not schedule.feasible:
        raise SystemExit(BREAKS_A_RULE)


def _write_model(path: File, instance: Instance, objective: Objective, source: File) -> None:
    if path.suffix.lower() != ".mps":
        raise InputError(f"{path}: the model is written as MPS; end the name in .mps")
    if is_same_file(path, source):
        raise InputError(f"{path}: this would overwrite the input; choose another name")
    from islands.exact.export import model_as_mps

    write_whole(path, model_as_mps(instance, objective))
    click.echo(f"Wrote the model to {click.format_filename(path)}")


def _follow(proofs: Iterable[Proof], objective: Objective, context: RunContext) -> Proof:
    """Show progress now and then, and give the last proof."""
    shown = -math.inf
    for proof in proofs:
        if context.clock.now() >= shown + PROGRESS_SECONDS:
            shown = context.clock.now()
            click.echo(f"{describe(shown):>12}  {'; '.join(_standings(proof, objective))}", err=True)
    return proof


def _standings(proof: Proof, objective: Objective) -> Iterator[str]:
    for measure in OVERRUN, DELAY, LATENESS, VALUE:
        value, bound = proof.score[measure], proof.bounds[measure]
        name = objective_text(objective) if measure == VALUE else MEASURES[measure]
        if value or measure == VALUE:
            yield f"{name}: {value}, bound {bound}, gap {(value - bound) / max(value, 1):.2%}"


def _summary(
    instance: Instance, objective: Objective, proof: Proof, schedule: Schedule, context: RunContext
) -> Iterator[str]:
    yield f"{instance.name}: {_verdict(proof, schedule, context)} after {describe(context.clock.now())}"
    yield from _standings(proof, objective)
    if proof.trouble:
        yield f"The proof was given up: {proof.trouble}."
    if not schedule.feasible:
        from islands.diagnosis import explain_lateness, impossibilities

        yield from listed("It breaks:", schedule.violations)
        yield from listed(
            "Why:", impossibilities(instance, objective) or explain_lateness(instance, schedule)
        )


def _verdict(proof: Proof, schedule: Schedule, context: RunContext) -> str:
    why = "interrupted" if context.stop.requested else "given up" if proof.trouble else "out of time"
    if schedule.feasible:
        return (
            "optimum proved" if proof.optimal else f"every rule is kept, but the optimum is not proved: {why}"
        )
    if not proof.impossible:
        return f"no schedule that keeps every rule was found, though one may exist: {why}"
    least = "the least late schedule is proved" if proof.optimal else f"a less late schedule may exist: {why}"
    return f"proved impossible to keep every rule; {least}"
