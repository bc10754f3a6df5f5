from datetime import datetime

import pytest

from islands.diagnosis import impossibilities
from islands.model.instance import Instance, Job, Machine, Operation, SetupTable


def proofs(machines, jobs, objective="flow_time", **options):
    return impossibilities(Instance(machines, jobs, **options), objective)


def job(name, *steps, **fields):
    return Job(name, [Operation(times) for times in steps], **fields)


@pytest.mark.parametrize(
    ("machines", "steps", "fields", "earliest"),
    [
        ([Machine("a"), Machine("b")], [{"a": 10, "b": 7}, {"a": 5}], {"release": 3}, 15),
        ([Machine("a", windows=[(0, 9), (20, 22), (50, 99)], prep=1)], [{"a": 9}], {}, 60),
        ([Machine("a", windows=[(0, 9)]), Machine("b")], [{"a": 5, "b": 30}], {"release": 5}, 35),
        ([Machine("a")], [{"a": 1}], {"quantity": 25, "lot_size": 10}, 25),
        ([Machine("a", setups="t")], [{"a": 1}], {"quantity": 30, "lot_size": 10}, 34),
        ([Machine("a"), Machine("b")], [{"a": 1, "b": 1}], {"quantity": 50, "lot_size": 10}, 30),
        ([Machine("a", "batch", capacity=25)], [{"a": 9}], {"quantity": 50, "lot_size": 10}, 27),
        ([Machine("a", "shared", capacity=15)], [{"a": 9}], {"quantity": 16, "lot_size": 10}, 18),
    ],
)
def test_a_job_late_even_alone_is_named_with_its_earliest_time(machines, steps, fields, earliest):
    def due_at(due, objective="flow_time"):
        setups = {"t": SetupTable(same=2, default=5)}
        return proofs(machines, [job("cod", *steps, due=due, **fields)], objective, setups=setups)

    [line] = due_at(earliest - 1)
    assert line.partition(":")[0] == (
        f"job 'cod' is due at {earliest - 1}, but even alone it cannot be complete before {earliest}"
    )
    assert due_at(earliest) == []
    assert due_at(earliest - 1, "tardiness") == []


def test_a_job_released_too_late_for_a_machine():
    machines = [Machine("bench"), Machine("oven", windows=[(0, 600)])]
    jobs = [job("cod", {"bench": 30}, {"oven": 20}, release=560)]
    [line] = proofs(machines, jobs, "tardiness", origin=datetime(2027, 1, 4))
    assert line.startswith("job 'cod' cannot end step 2 before 10:10 (610)")
    assert "'oven'" in line


def test_a_group_with_more_work_than_hours():
    machines = [Machine(name, windows=[(0, 100)]) for name in ("a", "b", "spare")]
    jobs = [job(f"j{index}", {"a": 50, "b": 50}) for index in range(5)]
    light = job("light", {"b": 1, "spare": 1})
    assert proofs(machines, [*jobs[:4], light]) == []
    [line] = proofs(machines, [*jobs, light])
    assert "on 'a' and 'b': between 0 and 100 there are 200 min to use, but 250 min" in line
    assert "light" not in line


def test_a_group_that_is_no_single_step_s_choice():
    machines = [Machine(name, windows=[(0, 100)]) for name in "abcde"]
    pairs = ["ab", "ab", "ab", "bc", "bc", "bc", "ac"]
    jobs = [job(f"j{index}", dict.fromkeys(pair, 50)) for index, pair in enumerate(pairs)]
    [line] = proofs(machines, [*jobs, job("light", dict.fromkeys("cde", 1))])
    assert "on 'a', 'b' and 'c':" in line


def test_one_crowded_day_among_quiet_ones():
    machines = [Machine("m", windows=[(1000 * day, 1000 * day + 100) for day in range(9)])]
    jobs = [job(f"day{day}", {"m": 60}, release=1000 * day, due=1000 * day + 500) for day in range(9)]
    jobs.append(job("extra", {"m": 41}, release=4000, due=4500))
    [line] = proofs(machines, jobs)
    assert "between 4000 and 4500 there are 100 min to use, but 101 min" in line
    assert line.endswith("'day4' and 'extra'")
    assert proofs(machines, jobs, "tardiness") == []


def test_a_cell_is_measured_in_portions_and_time():
    cell = [Machine("cell", "shared", capacity=100, windows=[(0, 60)])]
    jobs = [job(f"j{index}", {"cell": 30}, quantity=50) for index in range(5)]
    assert proofs(cell, jobs[:4]) == []
    assert "6000 portion-min to use, but 7500 portion-min" in proofs(cell, jobs)[0]


def test_many_hopeless_jobs_make_a_short_list():
    lines = proofs([Machine("m")], [job(f"j{index}", {"m": 2 + index}, due=1) for index in range(500)])
    assert len(lines) == 21
    assert "'j499'" in lines[0]
    assert lines[-1].endswith("and 380 more")
