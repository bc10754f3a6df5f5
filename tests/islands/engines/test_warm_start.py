import random
from dataclasses import replace

from decode.chromosome import is_valid
from islands.engines.starts.warm_start import adopt
from islands.engines.timetable import to_schedule
from islands.formats import read
from islands.model.arrays import build_problem
from islands.model.checker import check
from tests.random_instances import random_instance
from tests.searching import DATA, random_chromosome, searched


def test_on_the_same_instance_no_operation_starts_later():
    for seed in range(80):
        instance = random_instance(seed, jobs=10)
        problem = build_problem(instance)
        given = to_schedule(instance, problem, random_chromosome(problem, seed))
        shuffled = replace(
            given, operations=random.Random(seed).sample(given.operations, len(given.operations))
        )
        elite, notes = adopt(instance, problem, shuffled)
        adopted = to_schedule(instance, problem, elite.chromosome)
        assert notes == []
        assert all(
            new.start <= old.start for new, old in zip(adopted.operations, given.operations, strict=True)
        )


def test_nonsense_times_still_give_a_valid_chromosome():
    for seed in range(80):
        instance, rng = random_instance(seed, jobs=8), random.Random(seed)
        problem = build_problem(instance)
        schedule = to_schedule(instance, problem, random_chromosome(problem, seed))
        for row in schedule.operations:
            row.start, row.end = rng.randint(-1, 2), rng.randint(0, 1)
        assert is_valid(problem, adopt(instance, problem, schedule)[0].chromosome)


def test_after_changes_it_keeps_what_fits_and_says_what_it_mended():
    day = read(DATA / "kitchen/day-10.json")
    problem, island = searched(day)
    old = to_schedule(day, problem, island.best.chromosome)
    machines = [
        replace(m, prep=m.prep + 20) if m.id == old.operations[-1].machine else m for m in day.machines
    ]
    machines = [replace(m, prep=m.prep + 10) for m in machines]
    changed = replace(
        day, machines=machines, jobs=[*day.jobs[1:], replace(day.jobs[0], id="new dish", due=None)]
    )
    problem = build_problem(changed)
    elite, notes = adopt(changed, problem, old)
    assert [note.split()[0] for note in notes] == ["dropped", "added", "delayed"]
    assert day.jobs[0].id in notes[0] and "new dish" in notes[1]
    new = to_schedule(changed, problem, elite.chromosome)
    assert check(changed, new).feasible
    kept = {(row.job, row.lot, row.step, row.machine) for row in old.operations}
    assert all((r.job, r.lot, r.step, r.machine) in kept for r in new.operations if r.job != "new dish")
