"""What if: each scenario is searched from one plan with the same few seeds, and set against the first."""

import math
from collections.abc import Sequence
from dataclasses import replace

from msgspec.structs import replace as changed

from islands.batch.items import BatchItem
from islands.batch.solving import solving
from islands.batch.table import Row
from islands.control.context import RunContext
from islands.formats import json_instance, json_schedule
from islands.model.changes import completions
from islands.model.checker import Verdict, judge
from islands.model.comparison import Comparison, Outcome
from islands.model.errors import InputError, IslandsError
from islands.model.instance import Instance
from islands.model.schedule import Schedule, on_clock_of, origin_text
from islands.model.validation import chosen_objective
from islands.run.options import LARGEST, Options
from islands.run.request import check_machines, new_request
from islands.run.session import search

SEEDS = 3
MOST_SCENARIOS = 100
_START_SHARE = 0.2  # of the time, for the starting plan if none is given
_SECONDS_AN_OPERATION = 60e-6  # of each scenario, for judging and writing

Judged = tuple[Schedule, Verdict]


def compare(
    instances: Sequence[Instance], plan: Schedule | None, options: Options, context: RunContext
) -> Comparison:
    """The instances are valid, and the first is the shop as it is."""
    if len(instances) > MOST_SCENARIOS + 1:
        raise InputError(
            f"{len(instances) - 1} scenarios are more than the limit of {MOST_SCENARIOS}; give fewer"
        )
    objective = chosen_objective(instances[0], options.objective or (plan.objective if plan else None))
    instances = [replace(each, objective=chosen_objective(each, objective)) for each in instances]
    options = replace(options, objective=objective)
    check_machines(options.manifest(), options.address)
    plan = replace(
        plan or _starting_plan(instances[0], options, context), origin=origin_text(instances[0].origin)
    )
    # Scenarios that are the same are searched once.
    texts = [json_instance.encode(replace(each, name="scenario")) for each in instances]
    distinct = dict(zip(reversed(texts), reversed(instances), strict=True))
    found = _search_all(dict(reversed(distinct.items())), plan, options, context)
    runs = [found[text] for text in texts]
    # Whatever a scenario's search has found and the shop as it is allows, it is given too, and the other way.
    base = _best(instances[0], runs[0], [min(each, key=_rank)[0] for each in runs[1:]])
    bests = [base, *(_best(each, own, [base[0]]) for each, own in zip(instances[1:], runs[1:], strict=True))]
    outcomes: list[Outcome] = []
    for instance, own, best in zip(instances, runs, bests, strict=True):
        outcomes.append(_outcome(instance, own, best))
        if len(outcomes) > 1:
            _set_against(outcomes[-1], outcomes[0], _is_real([best, *own], [base, *runs[0]]))
    return Comparison(objective=objective, seeds=SEEDS, scenarios=outcomes)


def _starting_plan(instance: Instance, options: Options, context: RunContext) -> Schedule:
    context.compile()
    limit = options.manifest().time_limit
    own = replace(options, time_limit=limit and _START_SHARE * limit, islands=1, address=None)
    with (
        new_request(instance, own, context.listener) as request,
        search(request, RunContext(stop=context.stop)) as end,
    ):
        return end.result.schedule


def _search_all(
    instances: dict[bytes, Instance], plan: Schedule, options: Options, context: RunContext
) -> dict[bytes, list[Judged]]:
    manifest, texts = options.manifest(), list(instances)
    starts = [json_schedule.encode(on_clock_of(each, plan), None) for each in instances.values()]
    items = [
        BatchItem(
            Row(instance=instances[text].name, state="unfinished", schedule=f"{index} {seed}"),
            text,
            changed(manifest, seed=(manifest.seed + seed) % (LARGEST["seed"] + 1)),
            starts[index],
        )
        for seed in range(SEEDS)
        for index, text in enumerate(texts)
    ]
    until = manifest.time_limit and manifest.time_limit - _SECONDS_AN_OPERATION * len(texts) * len(
        plan.operations
    )
    found: dict[bytes, dict[str, Judged]] = {text: {} for text in texts}
    context.listener.note(f"Searching {len(texts)} scenarios with {SEEDS} seeds each.")
    with solving(items, options.address, context, until) as outcomes:
        for outcome in outcomes:
            row, text = outcome.row, texts[int(outcome.row.schedule.split()[0])]
            if outcome.schedule is None or row.state == "failed":
                raise (InputError if row.state == "bad input" else IslandsError)(
                    f"{row.instance}: {row.message}"
                )
            schedule = json_schedule.decode(outcome.schedule, row.instance)
            found[text][row.schedule] = schedule, judge(instances[text], Schedule(schedule.operations))
    if not all(found.values()):
        raise KeyboardInterrupt
    return {text: [runs[name] for name in sorted(runs)] for text, runs in found.items()}


def _rank(judged: Judged) -> tuple[int, ...]:
    verdict = judged[1]
    return verdict.overrun, verdict.delay, verdict.lateness, verdict.value


def _best(instance: Instance, own: Sequence[Judged], others: Sequence[Schedule]) -> Judged:
    best = min(own, key=_rank)
    for other in others:
        if (other.value or 0) < best[1].value or not best[1].feasible:
            schedule = Schedule(on_clock_of(instance, other).operations, origin=origin_text(instance.origin))
            if (verdict := judge(instance, schedule)).only_late:
                best = min(best, (schedule, verdict), key=_rank)
    return best


def _outcome(instance: Instance, runs: Sequence[Judged], best: Judged) -> Outcome:
    (schedule, verdict), values = best, [verdict.value for _, verdict in runs]
    ends, violations = completions(schedule), [violation.message for violation in verdict.violations]
    late = [job.id for job in instance.jobs if job.due is not None and ends.get(job.id, -math.inf) > job.due]
    claims = {"value": verdict.value, "feasible": verdict.feasible, "violations": violations}
    return Outcome(
        name=instance.name,
        value=verdict.value,
        spread=max(values) - min(values),
        feasible=verdict.feasible,
        late=late,
        instance=instance,
        schedule=replace(schedule, instance=instance.name, objective=instance.objective, **claims),  # type: ignore[arg-type]
    )


def _set_against(outcome: Outcome, base: Outcome, is_real: bool) -> None:
    was_late, is_late = set(base.late), set(outcome.late)
    remaining = {job.id for job in outcome.instance.jobs}
    outcome.difference, outcome.is_real = outcome.value - base.value, is_real
    outcome.newly_late = [job for job in outcome.late if job not in was_late]
    outcome.no_longer_late = [job for job in base.late if job in remaining and job not in is_late]


def _is_real(one: Sequence[Judged], other: Sequence[Judged]) -> bool:
    """Each begins with its best. Those are compared by the first measure in which they differ."""
    for level, bests in enumerate(zip(_rank(one[0]), _rank(other[0]), strict=True)):
        if bests[0] != bests[1]:
            better, worse = sorted(sorted(_rank(run)[level] for run in each[1:]) for each in (one, other))
            spreads = better[-1] - better[0], worse[-1] - worse[0]
            return abs(bests[0] - bests[1]) > max(spreads) or worse[0] - better[-1] > min(spreads)
    return False
