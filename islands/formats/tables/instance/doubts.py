"""What is valid in an instance but seldom meant, when people have typed it into tables."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from islands.formats.tables.cells.names import loose
from islands.formats.tables.instance.findings import some
from islands.model import rounding
from islands.model.instance import Instance, Job, Machine, Operation, Team
from islands.model.validation.faults import Place, nearest, shown
from islands.model.validation.sizes import largest_lot

KINDS = ("rounding", "families", "mix", "alternatives", "teams", "weights", "tables", "times")
"""What the setting `accept` may list. The readers of setups and of times raise the last two."""

_MOST_CHANGE = 1.1
_FAMILIES_NAMED = 5
_LIGHTEST_PORTION = 20
_TEAMS_COMPARED = 20


class Doubt(NamedTuple):
    kind: str
    place: Place
    message: str


def doubts(instance: Instance, known: Collection[str] = ()) -> Iterator[Doubt]:
    """The instance is valid. `known` are further names that a family may have."""
    machines = {machine.id: machine for machine in instance.machines}
    yield from _rounding(instance, machines)
    yield from _near_families(instance)
    yield from _unknown_families(instance, known)
    yield from _idle_mix(instance)
    yield from _unlike_alternatives(instance, machines)
    yield from _idle_teams(instance)
    yield from _shifts_apart(instance)
    if min(job.weight for job in instance.jobs) >= _LIGHTEST_PORTION:
        message = (
            "weight is how much a job counts; if this is what a portion weighs, start the heading with #"
        )
        yield Doubt("weights", ("jobs", 0, "weight"), message)


def _steps(instance: Instance) -> Iterator[tuple[Place, Job, Operation]]:
    for index, job in enumerate(instance.jobs):
        for step, operation in enumerate(job.operations):
            yield ("jobs", index, "operations", step), job, operation


def _rounding(instance: Instance, machines: dict[str, Machine]) -> Iterator[Doubt]:
    """Only a job's full lots count, since a last lot of a few portions is always short."""
    found = []
    for place, job, operation in _steps(instance):
        for name, stated in operation.times.items():
            if type(stated) is int and not operation.lot_time:
                continue
            machine, portions = machines[name], largest_lot(job)
            for _, time in rounding.team_times(machine, operation):
                exact = float(time) * (portions if machine.kind == "unit" else 1) + float(operation.lot_time)
                if (
                    exact < 10
                    and exact * _MOST_CHANGE < math.ceil(exact)
                    and (whole := rounding.duration(machine, operation, time, portions))
                    > exact * _MOST_CHANGE + 1e-9
                ):
                    found.append(((*place, "times", name), exact, whole))
    others: list[tuple[Place, rounding.Number]] = []
    for index, machine in enumerate(instance.machines):
        others += [
            (("machines", index, key), getattr(machine, key) or 0) for key in ("prep", "cleanup", "attended")
        ]
    for name, table in instance.setups.items():
        others += [(("setups", name, key), getattr(table, key)) for key in ("same", "default")]
        others += [(("setups", name, "pairs", index), pair[2]) for index, pair in enumerate(table.pairs)]
    others += [((*place, "min_wait"), step.min_wait) for place, _, step in _steps(instance) if step.min_wait]
    found += [
        (place, float(time), rounding.round_up(time))
        for place, time in others
        if rounding.round_up(time) > float(time) * _MOST_CHANGE + 1e-9
    ]
    unit = instance.time_unit
    mend = (
        "set a smaller time_unit, and give the times' own unit in their heading"
        if unit != "s"
        else "give whole seconds"
    )
    if found:
        place, exact, whole = found[0]
        more = f", and rounding adds over a tenth to {len(found) - 1:,} more times" * (len(found) > 1)
        yield Doubt("rounding", place, f"{exact:.4g} {unit} is rounded up to {whole} {unit}{more}; {mend}")
    elif unit == "h":
        for place, time in _instants(instance):
            if time % 1:
                yield Doubt("rounding", place, f"the time is rounded to a whole hour; {mend}")
                return


def _instants(instance: Instance) -> Iterator[tuple[Place, rounding.Number]]:
    for index, job in enumerate(instance.jobs):
        yield from ((("jobs", index, key), getattr(job, key) or 0) for key in ("release", "due"))
    groups: dict[str, Sequence[Machine | Team]] = {"machines": instance.machines, "teams": instance.teams}
    for noun, resources in groups.items():
        for index, each in enumerate(resources):
            yield from (
                ((noun, index, "windows", at), time)
                for at, window in enumerate(each.windows or ())
                for time in window
            )


def _near_families(instance: Instance) -> Iterator[Doubt]:
    """`Fish` and `fish` are two families, with a setup between them that their author hardly meant."""
    first_spelling: dict[str, str] = {}
    for index, family in enumerate(job.family for job in instance.jobs):
        if family and (other := first_spelling.setdefault(loose(family).rstrip("."), family)) != family:
            message = f"{shown(family)} and {shown(other)} are two families; if not, spell them alike"
            yield Doubt("families", ("jobs", index, "family"), message)
            return


def _unknown_families(instance: Instance, known: Collection[str]) -> Iterator[Doubt]:
    if not any(table.pairs for table in instance.setups.values()):
        return
    in_use = dict.fromkeys(rounding.family(job, step) for _, job, step in _steps(instance))
    # A job's own name is no family once it has another.
    idle = set(map(loose, set(known) - {job.id for job in instance.jobs}))
    unknown: dict[str, Place] = {}
    for name, table in instance.setups.items():
        for index, pair in enumerate(table.pairs):
            for family in (
                family for family in pair[:2] if family not in in_use and loose(family) not in idle
            ):
                unknown.setdefault(family, ("setups", name, "pairs", index))
    for family, place in list(unknown.items())[:_FAMILIES_NAMED]:
        mend = f"did you mean {shown(meant)}?" if (meant := nearest(family, in_use)) else "check its name"
        yield Doubt(
            "families", place, f"no job has the family {shown(family)}, so its setups are never used; {mend}"
        )
    if rest := list(unknown)[_FAMILIES_NAMED:]:
        yield Doubt("families", unknown[rest[0]], f"no job has the families {some(rest)} either")


def _idle_mix(instance: Instance) -> Iterator[Doubt]:
    mixing = {machine.id: Counter[str]() for machine in instance.machines if machine.mix}
    for _, job, step in _steps(instance) if mixing else ():
        for name in mixing.keys() & step.times.keys():
            mixing[name][rounding.family(job, step)] += 1
    for index, machine in enumerate(instance.machines):
        if len(families := mixing.get(machine.id, Counter[str]())) > 1 and max(families.values()) == 1:
            message = (
                "the machine may mix, but no two of its jobs have one family; "
                "give one to those that may share a run"
            )
            yield Doubt("mix", ("machines", index, "mix"), message)


def _unlike_alternatives(instance: Instance, machines: dict[str, Machine]) -> Iterator[Doubt]:
    """A bench is seldom the alternative to an oven."""
    units = {name for name, machine in machines.items() if machine.kind == "unit"}
    for place, _, step in _steps(instance) if 0 < len(units) < len(machines) else ():
        if 0 < len(units.intersection(step.times)) < len(step.times):
            message = f"{some(list(step.times))} are alternatives for this step, though their kinds differ"
            yield Doubt("alternatives", place, f"{message}; if they are two steps, number them apart")
            return


def _idle_teams(instance: Instance) -> Iterator[Doubt]:
    if not instance.teams:
        return
    used = {team for machine in instance.machines for team in (*machine.teams, machine.setters)}
    used |= {
        team
        for _, _, step in _steps(instance)
        for time in step.times.values()
        if isinstance(time, dict)
        for team in time
    }
    if idle := [index for index, team in enumerate(instance.teams) if team.id not in used]:
        names = some([instance.teams[index].id for index in idle])
        yield Doubt(
            "teams",
            ("teams", idle[0]),
            f"no machine or step needs {names}; name them under teams in the machines",
        )


def _shifts_apart(instance: Instance) -> Iterator[Doubt]:
    """Paused work waits for its own team, though the next shift stands beside it."""
    ends = {team.id: {closes for _, closes in team.windows or ()} for team in instance.teams}
    starts = {team.id: {opens for opens, _ in team.windows or ()} for team in instance.teams}
    crews = {
        tuple(each.teams[:_TEAMS_COMPARED]): at
        for at, each in enumerate(instance.machines)
        if each.pauses and each.attended is None
    }
    for crew, index in crews.items():
        for one, other in permutations(crew, 2):
            if (ends[one] - starts[one]) & (starts[other] - ends[other]):
                message = (
                    f"{shown(one)} does not hand running work over to {shown(other)}, as they are two teams"
                )
                mend = "to let them, give both rows of the teams one name; their sizes may differ"
                yield Doubt("teams", ("machines", index, "teams"), f"{message}; {mend}")
                return
