"""The coordinator's side, with islands that are played by hand."""

import numpy as np
import pytest

from islands.engines.builtin import BUILT_IN
from islands.engines.first import first_elite
from islands.engines.walker import Reading
from islands.formats import read
from islands.formats.config import load_config
from islands.migration.messages import SavedEngine, SearchSettings, WalkReport
from islands.migration.patch import Patch, checksum
from islands.migration.shared_annealing import SharedAnnealing
from islands.model.arrays import build_problem
from tests.islands.migration.long_horizon import repeated
from tests.running import DAY
from tests.searching import random_chromosome

ONE_DAY, WEEK = build_problem(read(DAY)), build_problem(repeated(7))


class Played:
    """A limit of 2 leaves no room for short stages."""

    def __init__(self, problem, limit=2.0, in_lockstep=False, **config):
        self.problem, self.limit, self.best = problem, limit, first_elite(problem)
        self.settings = SearchSettings(0, [BUILT_IN["ga"]], load_config(config), in_lockstep)
        self.annealing = SharedAnnealing(problem, self.settings, self.best)
        self.walks, self.assignments = {}, {}

    def meet(self, now, values, late=()):
        """Each island reports its walk with a value; the replies."""
        for island, value in values.items():
            report = WalkReport(now, self.limit - now)
            if given := self.assignments.get(island):
                report.stage, report.period = given.stage, given.period
                report.reading = Reading(0.8, value, 10.0 * (island in late), 0.0, 3.0, 9.0)
            if walk := self.walks.get(island):
                report.patch, report.checksum = Patch.between(None, walk), checksum(walk)
            self.annealing.take(island, report)
        self.annealing.advance(self.limit, self.best)
        replies = {island: self.annealing.answer(island) for island in values}
        for island, reply in replies.items():
            self.assignments[island] = reply.assignment
            if reply.patch:
                size = len(self.problem.operations)
                self.walks[island] = reply.patch.applied(self.walks.get(island), size, reply.checksum)
        return replies

    def scatter(self):
        self.walks = {island: random_chromosome(self.problem, island) for island in self.assignments}
        return dict(self.walks)


def begun(problem, islands, **more):
    played = Played(problem, **more)
    played.meet(0.0, dict.fromkeys(range(islands)))
    return played


def test_the_worse_half_takes_over_the_walks_of_the_better():
    played = begun(ONE_DAY, 4)
    walks = played.scatter()
    replies = played.meet(0.03, {0: 40.0, 1: 10.0, 2: 30.0, 3: 20.0})
    assert [replies[island].assignment.source for island in range(4)] == [3, None, 1, None]
    assert all(np.array_equal(played.walks[a], walks[b]) for a, b in enumerate([3, 1, 1, 3]))


def test_lateness_counts_against_a_walk():
    assert begun(ONE_DAY, 2).meet(0.03, {0: 10.0, 1: 20.0}, late=[0])[0].assignment.source == 1


def test_without_migration_no_walk_travels():
    played = begun(WEEK, 2, migration={"topology": "none"})
    for reply in played.meet(0.03, {0: 10.0, 1: 20.0}).values():
        assert (reply.patch, reply.assignment.first, reply.assignment.last) == (None, 0, len(WEEK.operations))


def test_a_new_island_starts_from_the_leading_walk_at_the_present_progress():
    played = begun(ONE_DAY, 2)
    walks = played.scatter()
    played.meet(1.0, {0: 20.0, 1: 10.0})
    assert played.meet(1.01, {7: None})[7].assignment.progress == pytest.approx(0.505)
    assert np.array_equal(played.walks[7], walks[1])


def test_the_walk_of_a_lost_island_is_soon_not_copied_any_more():
    played = begun(ONE_DAY, 2)
    played.meet(0.03, {0: 10.0, 1: 20.0})
    assert played.meet(0.06, {1: 20.0})[1].assignment.source == 0
    assert played.meet(0.15, {1: 20.0})[1].assignment.source is None


@pytest.mark.parametrize(("islands", "mode", "ranges"), [(3, "auto", 3), (16, "auto", 7), (3, "off", 1)])
def test_islands_are_dealt_evenly_to_ranges_that_cover_the_week(islands, mode, ranges):
    given = begun(WEEK, islands, slicing={"mode": mode}).assignments.values()
    spans = sorted((each.first, each.last) for each in given)
    distinct = sorted(set(spans))
    assert len(distinct) == ranges and np.ptp([spans.count(span) for span in distinct]) <= 1
    assert [first for first, _ in distinct] + [len(WEEK.operations)] == [0] + [last for _, last in distinct]


def test_the_ranges_of_lost_islands_go_to_those_that_are_left():
    played = begun(WEEK, 3)
    last = played.meet(1.5, {0: 1.0})[0].assignment
    assert (last.first, last.last) == (0, len(WEEK.operations))


def test_a_long_last_stage_has_copies_quenched_on_its_way():
    played = Played(build_problem(repeated(14)), limit=200.0)
    quenched = [now for now in range(200) if played.meet(now, {0: 1.0})[0].assignment.quench]
    assert len(quenched) == 4 and 100 < quenched[0] < quenched[-1] < 180


def test_going_from_epochs_to_a_time_limit_keeps_the_walk_and_its_progress():
    played = begun(ONE_DAY, 1, in_lockstep=True)
    played.meet(1.0, {0: 1.0})
    timed = Played(ONE_DAY, limit=100.0)
    timed.annealing.restore(SavedEngine.of(played.annealing.save()).open(ONE_DAY))
    timed.walks, timed.assignments = played.scatter(), played.assignments
    reply = timed.meet(40.0, {0: 1.0})[0]
    assert (reply.assignment.progress, reply.assignment.end, reply.patch) == (pytest.approx(0.5), 100.0, None)
