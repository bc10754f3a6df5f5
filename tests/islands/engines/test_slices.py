from dataclasses import replace
from itertools import pairwise

import numpy as np

from decode.decoder import score
from islands.engines.builtin import BUILT_IN
from islands.engines.first import first_elite
from islands.engines.island import STEP_WORK, Island
from islands.engines.slices import Slice, Slicer, slicing_pays
from islands.engines.timetable import to_schedule
from islands.formats import read
from islands.model.arrays import build_problem
from islands.model.checker import check
from tests.searching import DATA, random_chromosome

RECIPES = [BUILT_IN["ga"], BUILT_IN["ils"]]


def repeated(days):
    day = read(DATA / "kitchen/day-20.json")
    offsets = range(0, 1440 * days, 1440)
    machines = [
        replace(m, windows=[(a + at, b + at) for at in offsets for a, b in m.windows]) for m in day.machines
    ]
    jobs = [
        replace(j, id=f"{j.id}@{at}", release=j.release + at, due=j.due + at)
        for at in offsets
        for j in day.jobs
    ]
    return replace(day, machines=machines, jobs=jobs)


WEEK = repeated(7)
PROBLEM = build_problem(WEEK)
START = first_elite(PROBLEM)


def test_slicing_pays_on_a_long_horizon_only():
    day = build_problem(repeated(1))
    assert slicing_pays(PROBLEM, START, RECIPES, 2)
    assert not slicing_pays(day, first_elite(day), RECIPES, 2)
    assert not slicing_pays(PROBLEM, START, RECIPES, 1)
    assert not slicing_pays(PROBLEM, START, [BUILT_IN["ga1"]], 2)


def test_a_straggler_does_not_make_a_horizon_long():
    jobs = [replace(job, release=0, due=None) for job in WEEK.jobs]
    jobs[-1] = replace(jobs[-1], release=100_000)
    machines = [replace(machine, windows=None) for machine in WEEK.machines]
    problem = build_problem(replace(WEEK, jobs=jobs, machines=machines))
    assert not slicing_pays(problem, first_elite(problem), RECIPES, 2)


def test_slices_on_loan_never_overlap_and_their_cuts_shift():
    slicer, rng = Slicer(PROBLEM, START, 3), np.random.default_rng(0)
    loans, inside = {}, np.zeros(len(START.chromosome.order), int)
    for _ in range(90):
        island = int(rng.integers(3))
        loans[island] = piece = slicer.assign(island)
        spans = sorted((loan.first, loan.last) for loan in loans.values())
        assert all(a[1] <= b[0] for a, b in pairwise(spans))
        inside[piece.first + 1 : piece.last] += 1
    assert inside[1:].min() > 0


def test_the_splice_holds_the_gains_of_both_islands():
    slicer = Slicer(PROBLEM, START, 2)
    islands = [Island(PROBLEM, recipe, 0, index, START) for index, recipe in enumerate(RECIPES)]
    for index, island in enumerate(islands):
        island.take_slice(slicer.assign(index))
        island.advance(8 * STEP_WORK, 8 * STEP_WORK)
    pieces = [island.give_slice() for island in islands]
    spliced = [slicer.splice(index, piece) for index, piece in enumerate(pieces)][-1]
    assert spliced.score < min(score(PROBLEM, piece.chromosome) for piece in pieces) < START.score
    assert check(WEEK, to_schedule(WEEK, PROBLEM, spliced.chromosome)).value == spliced.score.value


def test_a_late_start_is_mended_as_a_whole_before_the_slices_cool():
    chromosome = random_chromosome(PROBLEM, 0)
    late = replace(START, chromosome=chromosome, score=score(PROBLEM, chromosome))
    assert not late.score.feasible
    island = Island(PROBLEM, BUILT_IN["ils"], 0, 0, late)
    island.take_slice(Slicer(PROBLEM, late, 2).assign(0))
    island.advance(30 * STEP_WORK, 6000 * STEP_WORK)
    assert check(WEEK, to_schedule(WEEK, PROBLEM, island.best.chromosome)).feasible


def test_a_piece_of_another_chromosome_is_turned_away():
    slicer = Slicer(PROBLEM, START, 2)
    loan = slicer.assign(0)
    assert slicer.splice(0, Slice(random_chromosome(PROBLEM, 0), loan.first, loan.last)) is None
    assert slicer.splice(0, Slice(START.chromosome, 5, 10**6)) is None
    assert slicer.splice(0, loan).score == START.score
