"""The example workbook is the kitchen that the manual says it is."""

import warnings

import islands
from islands.model.shop.stays import setters_at_work, tools_in_use
from tests.running import ROOT


def test_the_example_workbook_gives_no_warning_and_a_plan_that_can_be_cooked():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        kitchen = islands.read(ROOT / "examples" / "kitchen.xlsx")
    assert (sum(job.due is not None for job in kitchen.jobs), len(kitchen.machines)) == (40, 20)
    assert sum(team.size for team in kitchen.teams) == 8
    assert any(step.after for job in kitchen.jobs for step in job.operations)

    result = islands.solve(kitchen, islands=1, epochs=1)
    assert result.feasible
    holding = {machine.id for machine in kitchen.machines if machine.holds}
    assert holding & {at.machine for at in result.schedule.operations} == {"kettle-1", "kettle-2"}
    assert {use.resource for use in tools_in_use(kitchen, result.schedule.operations)} == {"rack"}
    assert {use.resource for use in setters_at_work(kitchen, result.schedule.operations)} == {"cooks"}
    plan = {(at.job, at.lot, at.step): at for at in result.schedule.operations}
    assert all(at.team for at in plan.values())
    names = {job.id: [step.name for step in job.operations] for job in kitchen.jobs}
    waits = [
        at.start - plan[job, lot, step - 1].end
        for (job, lot, step), at in plan.items()
        if step > 1 and names[job][step - 2] in ("bake", "boil", "fry", "roast", "sear")
    ]
    assert len(waits) > 30 and max(waits) <= 30
