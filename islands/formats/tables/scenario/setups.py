"""A scenario's changeovers, which replace those of the same families."""

from collections.abc import Sequence
from dataclasses import replace

from islands.formats.tables.cells.clock import TableClock
from islands.formats.tables.cells.names import Names
from islands.formats.tables.instance.instance_table import InstanceTable
from islands.formats.tables.instance.setups import Setups
from islands.model import rounding
from islands.model.instance import Instance, SetupTable
from islands.model.validation.faults import shown, suggestion


def change_setups(instance: Instance, tables: Sequence[InstanceTable], clock: TableClock) -> None:
    """Rows name a table, a machine or a centre. With no such column they are for every table."""
    if not any(tables):
        return
    stated, setups = Setups(instance.machines, tables[0].emptied(), clock), dict(instance.setups)
    used = (rounding.family(job, step) for job in instance.jobs for step in job.operations)
    families = Names("family", used)
    for table in tables:
        stated.add(table, families)
    by_id = {machine.id: machine for machine in instance.machines}
    machines = Names("machine", by_id, tables[0].findings.centres)
    for name in stated.tables:
        table, row = stated.sources[name,]
        if name in setups or any(machine.setups == name for machine in instance.machines):
            setups[name] = _merged(setups.get(name), stated, name)
        elif machines.matches(name):
            for machine in map(by_id.__getitem__, machines.read_list(name)):
                old, machine.setups = (
                    setups.get(machine.setups or ""),
                    f"{machine.setups or 'setups'} + {name}",
                )
                setups[machine.setups] = _merged(old, stated, name)
        elif not table.has("table"):
            setups = {key: _merged(old, stated, name) for key, old in setups.items()}
        else:
            mend = suggestion(name, setups, "mend the name")
            table.fault(row, "table", f"no table or machine is named {shown(name)}; {mend}")
    instance.setups = setups


def _merged(old: SetupTable | None, stated: Setups, name: str) -> SetupTable:
    old, own = old or SetupTable(), stated.tables[name]
    given = {key: getattr(own, key) for key in ("same", "default") if (name, key) in stated.sources}
    listed = {pair[:2] for pair in own.pairs}
    return replace(old, pairs=[*own.pairs, *(pair for pair in old.pairs if pair[:2] not in listed)], **given)
