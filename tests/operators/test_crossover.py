"""Three jobs of two steps; job 2 has two lots. The mother is all on machine 0 but for job 0."""

from collections import Counter

import numba
import numpy as np
import pytest

from islands.model.arrays import build_problem
from islands.model.instance import Instance, Job, Machine, Operation
from operators import breeding
from operators.breeding import CROSSOVERS
from operators.randomness import new_stream
from operators.scratch import Parents, new_scratch
from tests.searching import chromosome, machines_of

cross, tournament = (numba.njit(routine.py_func) for routine in (breeding.cross, breeding.tournament))

STEPS = [Operation({"x": 2, "y": 1, "z": 2})] * 2
JOBS = [Job("a", STEPS), Job("b", STEPS), Job("c", STEPS, quantity=2, lot_size=1)]
PROBLEM = build_problem(Instance([Machine(name) for name in "xyz"], JOBS))
MOTHER = chromosome(PROBLEM, range(8), [1, 1, 0, 0, 0, 0, 0, 0])
FATHER = chromosome(PROBLEM, [6, 4, 2, 0, 7, 5, 3, 1], [2] * 8)
LOTS = [{0, 1}, {2, 3}, {4, 5}, {6, 7}]


def children(name, count=150):
    brood, scratch, stream = [MOTHER.copy() for _ in range(count)], new_scratch(PROBLEM), new_stream(0)
    for child in brood:
        cross(PROBLEM, scratch, Parents(MOTHER, FATHER), child, CROSSOVERS.number(name), stream)
    return brood


def on_fathers_machines(name):
    brood = children(name)
    assert all(child.order.tolist() == list(range(8)) for child in brood)
    return {
        frozenset(i for i, machine in enumerate(machines_of(PROBLEM, child)) if machine == 2)
        for child in brood
    }


def orders(name):
    brood = children(name)
    assert all(np.array_equal(child.choice, MOTHER.choice) for child in brood)
    return {tuple(child.order.tolist()) for child in brood}


def keeping(kept):
    """The mother's order with `kept` in place and the rest as the father lists them."""
    others = iter([operation for operation in FATHER.order.tolist() if operation not in kept])
    return tuple(operation if operation in kept else next(others) for operation in range(8))


def unions(groups):
    return [
        set().union(*(g for i, g in enumerate(groups) if mask >> i & 1)) for mask in range(2 ** len(groups))
    ]


def test_omac1_takes_the_fathers_machines_for_any_operations():
    picked = on_fathers_machines("OMAC1")
    assert len(picked) > 80
    assert set().union(*picked) == set(range(8))


def test_omac2_takes_them_for_the_most_loaded_machines():
    assert on_fathers_machines("OMAC2") == {frozenset(range(2, 8)), frozenset(range(8))}


def test_omac3_takes_them_for_the_last_jobs():
    assert on_fathers_machines("OMAC3") == {frozenset(range(first, 8)) for first in (0, 2, 4)}


def test_jlosc1_keeps_any_whole_jobs():
    assert orders("JLOSC1") == {keeping(kept) for kept in unions([{0, 1}, {2, 3}, {4, 5, 6, 7}])}


def test_slosc1_keeps_any_whole_lots():
    assert orders("SLOSC1") == {keeping(kept) for kept in unions(LOTS)}


def test_jlosc2_keeps_the_first_jobs():
    assert orders("JLOSC2") == {keeping(set(range(last))) for last in (2, 4, 8)}


def test_slosc2_keeps_the_first_lots():
    assert orders("SLOSC2") == {keeping(set(range(last))) for last in (2, 4, 6, 8)}


def test_time_span_redoes_one_stretch_as_the_father_does():
    for child in children("time_span"):
        redone = [i for i, machine in enumerate(machines_of(PROBLEM, child)) if machine == 2]
        assert redone == list(range(redone[0], redone[-1] + 1))
        assert tuple(child.order) == keeping(set(range(8)) - set(redone))


def test_relink_keeps_what_the_parents_agree_on_and_lies_between_them():
    def pairs(genes):
        order = genes.order.tolist()
        return {(a, b) for index, a in enumerate(order) for b in order[index + 1 :]}

    brood = children("relink")
    assert all(pairs(MOTHER) & pairs(FATHER) <= pairs(child) for child in brood)
    assert any(pairs(child) not in (pairs(MOTHER), pairs(FATHER)) for child in brood)


def test_a_two_way_tournament_favours_the_better_by_rank():
    scores, stream = np.array([[0, 1, 0], [0, 0, 5], [0, 0, 9]]), new_stream(0)
    wins = Counter(tournament(scores, 2, -1, stream) for _ in range(9000))
    assert [wins[row] / 1000 for row in range(3)] == pytest.approx([1, 5, 3], abs=0.2)
    assert {tournament(scores, 2, 1, stream) for _ in range(50)} == {0, 2}
