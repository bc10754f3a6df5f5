import copy
import tracemalloc
from datetime import UTC, datetime
from decimal import Decimal

import numpy as np
import pytest

from islands.formats import json_instance
from islands.model import limits
from islands.model.instance import Instance, Job, Machine, Operation, SetupTable
from islands.model.validation import validate
from tests.islands.formats.samples import refusal, small_kitchen
from tests.random_instances import random_instance


def changed(path, value):
    instance = target = copy.deepcopy(small_kitchen())
    *way, last = path.split(".")
    for part in way:
        target = (
            target[int(part)] if part.isdigit() else target[part] if part == "wash" else getattr(target, part)
        )
    setattr(target, last, value)
    return instance


def one_job(machine, time, **job):
    return Instance([machine], [Job("soup", [Operation({machine.id: time})], **job)])


@pytest.mark.parametrize("seed", range(20))
def test_random_instances_are_valid_and_left_unchanged(seed):
    instance = random_instance(seed, tight=seed % 2 == 1)
    assert validate(instance) is instance
    assert instance == random_instance(seed, tight=seed % 2 == 1)


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("jobs", [], "there are no jobs"),
        ("jobs", [{"id": "x"}], 'jobs[0] (job "x"): expected Job(...), found an object'),
        ("jobs", iter([]), "jobs: expected a list"),
        ("setups", [], "setups: expected an object"),
        ("time_unit", "mins", 'did you mean "min"?'),
        ("origin", "Monday", "origin: expected a date and time"),
        ("origin", datetime(2027, 1, 4, tzinfo=UTC), "remove its time zone"),
        ("machines.0.capacity", 5, "a unit machine has no capacity"),
        ("machines.2.capacity", None, '(machine "oven 1"): a batch machine needs a capacity'),
        ("machines.2.capacity", 2**31, "limit of 2,147,483,647"),
        ("machines.4.mix", True, "a shared machine cannot mix"),
        ("machines.4.setups", "wash", "a shared machine has no setups"),
        ("machines.0.setups", "wsh", 'did you mean "wash"?'),
        ("machines.0.windows", [], "there is no window"),
        ("machines.0.windows", [(9, 3)], "closes at 00:03 (3), before it opens at 00:09 (9)"),
        (
            "machines.0.windows",
            [(0, 900), (1, 2, 3)],
            'windows[1] (machine "légumerie"): expected a list of 2',
        ),
        ("machines.0.prep", -1, "-1 is negative"),
        ("machines.0.prep", 10**9 + 1, "above the limit of 1,000,000,000"),
        ("machines.0.prep", Decimal("1e-999999"), "decimal places"),
        ("jobs.1.id", "purée", 'two jobs have the id "purée"'),
        ("jobs.1.id", " ", "the id is empty"),
        ("jobs.1.id", 7.5, "expected text"),
        ("jobs.1.id", "x" * 501, "limit of 500 characters"),
        ("jobs.1.family", "\ud800", "half of a Unicode character"),
        ("jobs.1.quantity", 0, 'jobs[1].quantity (job "cod"): 0 is out of range'),
        ("jobs.1.quantity", True, "expected a whole number, found true"),
        ("jobs.1.quantity", np.float32(3.5), "expected a whole number, found 3.5"),
        ("jobs.1.lot_size", 0, "0 is out of range"),
        ("jobs.1.weight", 1.5, "expected a whole number"),
        ("jobs.1.weight", -1, "-1 is out of range"),
        ("jobs.1.release", "360", 'expected a number, found "360"'),
        ("jobs.1.due", float("inf"), "inf is not a time"),
        ("jobs.1.operations", [], "the job has no operations"),
        ("jobs.1.operations.1.times", {}, "no machine can do the step"),
        (
            "jobs.1.operations.1.times",
            {"oven1": 3},
            '(job "cod", step 2): no machine is named "oven1"; did you',
        ),
        ("jobs.1.operations.1.times", {"oven 1": float("nan")}, "no machine can do the step"),
        ("jobs.1.operations.1.times", {"oven 1": Decimal("sNaN")}, "is not a time"),
        ("jobs.1.operations.1.times", {"oven 1": 0}, "0 only on a unit machine without setups"),
        ("jobs.1.operations.1.times", {"sealer": 0}, "0 only on a unit machine without setups"),
        ("jobs.1.operations.1.times", {"le\u0301gumerie": 3}, "accents are stored differently"),
        ("jobs.1.operations.1.times", {(1, 2): 3}, "whose keys are text"),
        ("setups.wash.pairs", [("a", "b", 1), ("a", "b", 2)], "listed twice"),
        ("setups.wash.same", "3", "setups.wash.same: expected a number"),
    ],
)
def test_each_fault_is_named_once_with_its_place(path, value, words):
    message = refusal(validate, changed(path, value), "monday")
    assert message.startswith("monday: ")
    assert words in message
    assert "\n" not in message


def test_numpy_floats_and_strings_are_floats_and_strings():
    instance = one_job(Machine(np.str_("bench")), np.float64(0.07), quantity=100)
    validate(instance)
    assert json_instance.decode(json_instance.encode(instance), "x") == one_job(
        Machine("bench"), 0.07, quantity=100
    )


def test_faults_come_together_but_not_without_end():
    jobs = [Job(f"j{index}", [Operation({"m": -1 - index})]) for index in range(500)]
    assert len(refusal(validate, Instance([Machine("m")], jobs[:3])).splitlines()) == 3
    assert refusal(validate, Instance([Machine("m")], jobs)).splitlines()[40:] == [
        "There are more faults; mend these first."
    ]


def test_one_cause_gives_one_message_that_lists_its_places():
    jobs = [Job(f"j{index}", [Operation({"ovn": 1})]) for index in range(500)]
    [few] = refusal(validate, Instance([Machine("oven")], jobs[:3])).splitlines()
    assert few.count('did you mean "oven"') == 1
    assert all(f'(job "j{index}", step 1)' in few for index in range(3))
    assert refusal(validate, Instance([Machine("oven")], jobs[:9])).endswith("; and 4 more)")
    [many] = refusal(validate, Instance([Machine("oven")], jobs)).splitlines()
    assert "and at least" in many


def test_a_lot_must_fit_a_window_in_exact_arithmetic():
    bench = Machine("bench", windows=[(0, 10)], prep=1, cleanup=2)
    validate(one_job(bench, 0.07, quantity=100))
    message = refusal(validate, one_job(bench, 0.07, quantity=101))
    assert (
        'a lot of 101 of "soup" fits no machine: it takes 8 min on "bench", whose longest window leaves 7 min'
        in message
    )


def test_one_eligible_machine_is_enough():
    oven, bench = Machine("oven", "batch", capacity=5), Machine("bench", windows=[(0, 3)])
    job = Job("soup", [Operation({"oven": 9, "bench": 1})], quantity=12, lot_size=5)
    validate(Instance([oven, bench], [job]))
    job.lot_size = 6
    assert '"oven" holds only 5, and it takes 6 min on "bench"' in refusal(
        validate, Instance([oven, bench], [job])
    )


def test_the_limit_on_operations_is_exact_and_expands_no_lot():
    validate(one_job(Machine("m"), 1, quantity=limits.MAX_OPERATIONS, lot_size=1))
    tracemalloc.start()
    message = refusal(validate, one_job(Machine("m"), 1, quantity=limits.MAX_OPERATIONS + 1, lot_size=1))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert '(job "soup"): 1,200,001 operations are more than the limit of 1,200,000' in message
    assert peak < 1_000_000


def test_the_limit_on_eligible_pairs_counts_lots():
    machines = [Machine(f"m{index}") for index in range(21)]
    job = Job("soup", [Operation({machine.id: 1 for machine in machines})], quantity=10**6, lot_size=1)
    assert "21,000,000 eligible pairs" in refusal(validate, Instance(machines, [job]))


def test_the_limit_on_setup_entries_counts_the_square_of_the_families():
    instance = one_job(Machine("m", setups="wash"), 1)
    instance.setups = {"wash": SetupTable(pairs=[(f"a{index}", f"b{index}", 1) for index in range(4000)])}
    assert f"setups.wash: {8001**2:,} setup entries" in refusal(validate, instance)


def test_time_by_portions_is_limited_only_where_it_is_multiplied():
    validate(one_job(Machine("m"), 10**6, quantity=1000))
    validate(one_job(Machine("m", "batch", capacity=2000), 10**6, quantity=1001))
    assert "1000000 x 1,001 portions" in refusal(validate, one_job(Machine("m"), 10**6, quantity=1001))


def test_an_objective_that_could_overflow_is_refused():
    validate(one_job(Machine("m"), 10**9, quantity=2, lot_size=1, weight=limits.MAX_COUNT))
    heavier = one_job(Machine("m"), 10**9, quantity=3, lot_size=1, weight=limits.MAX_COUNT)
    assert "limit of 2^62" in refusal(validate, heavier)
    validate(one_job(Machine("m"), 1, quantity=10**6, lot_size=1, weight=limits.MAX_COUNT))
