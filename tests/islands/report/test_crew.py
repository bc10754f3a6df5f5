"""The work lists of a team's people, against a count made minute by minute."""

from collections import Counter
from itertools import pairwise
from random import Random

import pytest

from islands.model.instance import Instance, Job, Machine, Operation, Team
from islands.model.schedule import Schedule, ScheduledOperation
from islands.report.chart_data import ChartData


@pytest.mark.parametrize("seed", range(10))
def test_nobody_is_in_two_places_and_nobody_extra_is_needed(seed):
    random, jobs, rows, needed = Random(seed), [], [], Counter()
    machines = [
        Machine(f"m{n}", teams=["cooks"], people=random.randint(1, 3), attended=random.choice([None, 3]))
        for n in range(5)
    ]
    for machine in machines:
        end = 0
        for _ in range(8):
            start, length = end + random.randrange(10), random.randint(1, 12)
            end = start + length
            jobs.append(Job(f"j{len(jobs)}", [Operation({machine.id: length})]))
            rows.append(ScheduledOperation(jobs[-1].id, 1, 1, machine.id, start, end, team="cooks"))
            needed.update([*range(start, min(end, start + (machine.attended or length)))] * machine.people)
    size = max(needed.values())
    [crew] = ChartData(Instance(machines, jobs, teams=[Team("cooks", size=size)]), Schedule(rows)).crews

    assert sorted(crew.work) == list(range(1, size + 1))
    spans = [[(bar.start, bar.attended_until) for bar in bars] for bars in crew.work.values()]
    assert all(one[1] <= other[0] for own in spans for one, other in pairwise(own))
    assert Counter(minute for own in spans for span in own for minute in range(*span)) == needed
    assert all(needed[time] == people for time, people in crew.at_work)
    assert crew.shortages(0) == []
