from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from decode.decoder import score, timed_nodes
from islands.engines.first import first_elite
from islands.engines.timetable import to_schedule
from islands.formats import read
from islands.migration.ranges import cut, splice
from islands.model.arrays import build_problem
from islands.model.checker import check
from tests.islands.migration.long_horizon import repeated
from tests.running import DAY
from tests.searching import random_chromosome, searched

WEEK = repeated(7)
PROBLEM = build_problem(WEEK)
START = first_elite(PROBLEM).chromosome


def bounds_of(instance, most, forced=False):
    problem = build_problem(instance)
    return cut(problem, first_elite(problem).chromosome, most, 0, forced)[1]


@pytest.mark.parametrize(("most", "ranges"), [(1, 1), (2, 2), (3, 3), (7, 7), (8, 7), (256, 7)])
def test_a_week_is_cut_in_its_nights_only(most, ranges):
    for turn in range(5):
        genes, bounds = cut(PROBLEM, START, most, turn, forced=False)
        days = timed_nodes(PROBLEM, genes)[0]["start"][genes.order] // 1440
        assert len(bounds) == ranges + 1 and score(PROBLEM, genes) == score(PROBLEM, START)
        assert all(days[bound - 1] < days[bound] for bound in bounds[1:-1])


def test_a_busy_day_is_cut_only_by_force():
    assert bounds_of(read(DAY), 8) == [0, 400]
    sizes = np.diff(bounds_of(read(DAY), 4, forced=True))
    assert len(sizes) == 4 and sizes.min() > 0 and sizes.sum() == 400


def test_a_long_queue_is_not_cut():
    jobs = [replace(job, release=0, due=None) for job in WEEK.jobs]
    machines = [replace(machine, windows=None) for machine in WEEK.machines]
    assert len(bounds_of(replace(WEEK, jobs=jobs, machines=machines), 4)) == 2


def test_a_splice_holds_the_gains_of_all_ranges():
    base, bounds = cut(PROBLEM, START, 3, 0, forced=False)
    better, _ = cut(PROBLEM, searched(WEEK, "ga", 6)[1].best.chromosome, 1, 0, forced=False)
    walks = []
    for first, last in pairwise(bounds):
        walks.append(walk := base.copy())
        operations = walk.order[first:last] = better.order[first:last]
        walk.choice[operations] = better.choice[operations]
    genes, worth = splice(PROBLEM, base, bounds, walks)
    assert worth < min(score(PROBLEM, walk) for walk in walks) < score(PROBLEM, base)
    assert check(WEEK, to_schedule(WEEK, PROBLEM, genes)).value == worth.value


def test_a_range_of_another_chromosome_is_left_out():
    base, bounds = cut(PROBLEM, START, 2, 0, forced=False)
    genes, worth = splice(PROBLEM, base, bounds, [random_chromosome(PROBLEM, 0), None])
    assert np.array_equal(genes, base) and worth == score(PROBLEM, base)
