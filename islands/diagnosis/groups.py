"""Groups of machines or of teams, each with the work that no other can take off it."""

from dataclasses import dataclass

import numpy as np

from islands.diagnosis.demand import Demand
from islands.diagnosis.open_times import Supply
from islands.diagnosis.ragged import Bools, Floats, Ints, gather, owners

# There are exponentially many groups. These bound the effort, in array entries, spent on choosing some.
MOST_GROUPS = 200
SEARCH_EFFORT = 20_000_000


@dataclass(slots=True)
class Group:
    """Work is machine time, portions x time if `by_portions`, or people x time if `of_teams`.

    `tails` has the least time from the end of each task's work here to the end of its lot.
    """

    members: Ints
    tasks: Ints
    work: Floats
    tails: Floats
    supply: Supply
    closing: float
    by_portions: bool
    of_teams: bool
    tool: str | None


class MachineSets:
    """The distinct sets of eligible machines, and which each task has. Teams are treated as machines."""

    def __init__(self, demand: Demand) -> None:
        self.machine_count = len(demand.capacity)
        marks = np.random.default_rng(0).integers(2**64, size=self.machine_count, dtype=np.uint64)
        signatures = np.add.reduceat(marks[demand.choices], demand.offsets[:-1])
        _, examples, self.of_task = np.unique(signatures, return_index=True, return_inverse=True)
        options, self.offsets = gather(demand.offsets, examples)
        self.members = demand.choices[options]
        self.set_of_member = owners(self.offsets)

    def inside(self, machines: Ints) -> Bools:
        chosen = np.zeros(self.machine_count, dtype=bool)
        chosen[machines] = True
        return np.logical_and.reduceat(chosen[self.members], self.offsets[:-1])

    def departments(self) -> Ints:
        """A label for each machine, equal for machines that are linked by tasks with a choice."""
        leader = list(range(self.machine_count))

        def find(machine: int) -> int:
            while leader[machine] != machine:
                leader[machine] = leader[leader[machine]]
                machine = leader[machine]
            return machine

        firsts = self.members[self.offsets[:-1]][self.set_of_member]
        for link in np.unique(firsts * self.machine_count + self.members).tolist():
            one, other = divmod(link, self.machine_count)
            leader[find(one)] = find(other)
        return np.array([find(machine) for machine in range(self.machine_count)])


def busiest_groups(demand: Demand) -> list[Group]:
    """The groups most likely to be bottlenecks, the busiest first."""
    if not len(demand.tasks):
        return []
    sets = MachineSets(demand)
    department = sets.departments()
    by_portions = ~np.isin(department, department[~demand.is_pooled])
    rates = np.where(by_portions | demand.of_teams, demand.capacity, 1.0)
    work = demand.work(rates)
    set_work = np.bincount(sets.of_task, work).astype(float)

    hours = demand.hours
    everyone = np.arange(len(rates))
    open_time = hours.meter(everyone, np.minimum(hours.last_closing, hours.horizon))
    open_time -= hours.meter(everyone, np.zeros(len(rates)))
    offer = rates * np.maximum(1, open_time if np.isfinite(hours.last_closing).any() else 1)

    candidates = _candidates(sets, department, set_work, offer)
    loads = [set_work[sets.inside(members)].sum() / offer[members].sum() for members in candidates]
    most = max(1, SEARCH_EFFORT // (len(work) + len(hours.opens)))
    groups = []
    for position in np.argsort(-np.array(loads), kind="stable")[:most]:
        members = candidates[position]
        chosen = np.flatnonzero(sets.inside(members)[sets.of_task])
        if len(chosen):
            groups.append(
                Group(
                    members,
                    demand.tasks[chosen],
                    work[chosen],
                    demand.tails[chosen],
                    Supply(hours, members, rates),
                    closing=hours.last_closing[members].max(),
                    by_portions=bool(by_portions[members[0]]),
                    of_teams=demand.of_teams,
                    tool=demand.tool,
                )
            )
    return groups


def _candidates(sets: MachineSets, department: Ints, set_work: Floats, offer: Floats) -> list[Ints]:
    """The busiest departments, the busiest sets of eligible machines, and each department's busiest core."""
    most = int(np.clip(SEARCH_EFFORT // (4 * len(sets.members)), 1, MOST_GROUPS))
    labels = np.unique(department[sets.members])
    department_work = np.bincount(department[sets.members[sets.offsets[:-1]]], set_work)[labels]
    busiest = labels[np.argsort(-department_work / np.bincount(department, offer)[labels], kind="stable")]
    found = [np.flatnonzero(department == label) for label in busiest[:most]]
    if sum(map(len, found)) <= most:
        found += [_core(sets, members, set_work, offer) for members in found]
    set_loads = set_work / np.add.reduceat(offer[sets.members], sets.offsets[:-1])
    for chosen in np.argsort(-set_loads, kind="stable")[:most]:
        found.append(np.sort(sets.members[sets.offsets[chosen] : sets.offsets[chosen + 1]]))
    return list({members.tobytes(): members for members in found}.values())


def _core(sets: MachineSets, members: Ints, set_work: Floats, offer: Floats) -> Ints:
    """Drop the least needed machine again and again, and keep the stage with the highest load."""
    core, highest = members, 0.0
    while len(members):
        work = set_work * sets.inside(members)
        if (load := work.sum() / offer[members].sum()) > highest:
            core, highest = members, load
        wanted = np.bincount(sets.members, work[sets.set_of_member], sets.machine_count)
        members = np.delete(members, np.argmin(wanted[members] / offer[members]))
    return core
