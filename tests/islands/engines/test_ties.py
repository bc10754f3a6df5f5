import itertools

import islands
from islands.model.instance import Instance, Job, Machine, Operation, SetupTable


def starts(instance):
    operations = islands.solve(instance, islands=1, epochs=1).schedule.operations
    return [each.job for each in sorted(operations, key=lambda each: each.start) if each.step == 1]


def test_with_nothing_late_the_plan_has_the_least_flow_time():
    jobs = [Job(f"j{time}", [Operation({"m": time})], due=500 - time) for time in (9, 2, 7, 4, 8, 1, 5)]
    order = starts(Instance([Machine("m")], jobs, objective="tardiness"))
    assert order == sorted(order)


def test_with_equal_flow_time_the_plan_has_the_fewest_changeovers():
    """The sealing waits for a machine that opens late, so no order of the washing ends a job sooner."""
    machines = [Machine("wash", setups="clean"), Machine("seal", prep=200)]
    jobs = [
        Job(f"{family}{index}", [Operation({"wash": 2 + index}), Operation({"seal": 5})], family=family)
        for index in range(3)
        for family in "abc"
    ]
    order = starts(Instance(machines, jobs, setups={"clean": SetupTable(default=4)}))
    assert len(list(itertools.groupby(name[0] for name in order))) == 3
