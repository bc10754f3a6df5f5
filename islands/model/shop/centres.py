"""The work centre of each machine."""

import re
from collections import defaultdict

from islands.model.instance import Instance

_NUMBERED = re.compile(r"(.+?)(?:[ _./#-]*[0-9]{1,6}|[ _./#-]+[A-Za-z])", re.DOTALL)


def centres(instance: Instance) -> dict[str, str]:
    """Where none is stated, `mill-1` and `mill-2` are the centre `mill` if steps can use both or neither.

    Any other machine is a centre of its own.
    """
    found = {machine.id: machine.centre or machine.id for machine in instance.machines}
    groups, taken = defaultdict(set), set(found.values())
    for machine in instance.machines:
        if machine.centre is None and (match := _NUMBERED.fullmatch(machine.id)) and match[1] not in taken:
            groups[match[1]].add(machine.id)
    choices = {frozenset(step.times) for job in instance.jobs for step in job.operations} if groups else ()
    for name, group in groups.items():
        if len(group) > 1 and all(group <= choice or group.isdisjoint(choice) for choice in choices):
            found |= dict.fromkeys(group, name)
    return found
