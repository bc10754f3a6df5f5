"""The coordinator's side, with islands that are played by hand."""

import pickle
from collections import Counter

import numpy as np
import pytest

from islands.engines.annealing.walker import Reading
from islands.engines.recipes.builtin import BUILT_IN
from islands.engines.slices.rows import FREE, GENE, ROW, gene_rows
from islands.engines.starts.first import first_elite
from islands.formats import read
from islands.formats.config import load_config
from islands.migration.messages import SavedEngine, SearchSettings, WalkReport
from islands.migration.row_wire import RowBatch
from islands.migration.shared_annealing import SharedAnnealing
from islands.model.arrays import build_problem
from tests.islands.migration.long_horizon import repeated
from tests.running import DAY
from tests.searching import random_chromosome

ONE_DAY, WEEK = build_problem(read(DAY)), build_problem(repeated(7))


class Played:
    """A limit of 2 leaves no room for short stages."""

    def __init__(self, problem, count=1, limit=2.0, in_lockstep=False, **config):
        self.problem, self.count, self.limit, self.best = problem, count, limit, first_elite(problem)
        self.settings = SearchSettings(0, [BUILT_IN["ga"]], load_config(config), in_lockstep)
        self.annealing = SharedAnnealing(problem, self.settings, self.best)
        self.walks, self.assignments = {}, {}

    def meet(self, now, values, late=(), **more):
        """Each island reports its walk with a value; the replies."""
        for island, value in values.items():
            report = WalkReport(now, self.limit - now, **more)
            if given := self.assignments.get(island):
                report.stage, report.slice = given.stage, given.slice
                report.reading = Reading(0.8, value, 10.0 * (island in late), 0.0, 3.0, 9.0)
            if island in self.walks:
                report.genes = RowBatch(self.walks[island])
            self.annealing.take(island, pickle.loads(pickle.dumps(report)))
        self.annealing.advance(self.limit, self.best, self.count)
        replies = {island: pickle.loads(pickle.dumps(self.annealing.answer(island))) for island in values}
        for island, reply in replies.items():
            self.assignments[island] = reply.assignment
            if reply.genes:
                self.walks[island] = reply.genes.open(GENE)
            elif reply.rows:
                rows = reply.rows.open(ROW)
                self.walks[island] = rows[rows["role"] == FREE][list(GENE.names)].astype(GENE)
        return replies

    def scatter(self):
        walks = {island: random_chromosome(self.problem, island) for island in self.assignments}
        self.walks = {island: gene_rows(walk, walk.order) for island, walk in walks.items()}
        return dict(self.walks)


def begun(problem, islands, **more):
    played = Played(problem, islands, **more)
    played.replies = played.meet(0.0, dict.fromkeys(range(islands)))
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
        assert (reply.genes, reply.rows) == (None, None)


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


@pytest.mark.parametrize(("islands", "mode", "crews"), [(3, "auto", 3), (16, "auto", 7), (3, "off", 1)])
def test_islands_are_dealt_evenly_to_slices_that_do_not_overlap(islands, mode, crews):
    played = begun(WEEK, islands, slicing={"mode": mode})
    sizes = Counter(each.slice for each in played.assignments.values())
    walks = {played.assignments[island].slice: walk["operation"] for island, walk in played.walks.items()}
    lent = np.concatenate(list(walks.values()))
    assert len(sizes) == crews and np.ptp(list(sizes.values())) <= 1 and len(set(lent)) == len(lent)


def test_the_slices_of_lost_islands_go_to_those_that_are_left():
    played, reached = begun(WEEK, 4), set()
    for now in np.arange(0.1, 1.95, 0.05):
        played.meet(now, {0: 1.0, 1: 1.0})
        reached.update(*(played.walks[island]["operation"] for island in (0, 1)))
    assert len(reached) == len(WEEK.operations)


def test_where_splices_keep_being_refused_the_islands_go_back_to_resampling():
    played = begun(WEEK, 2)
    for now in np.arange(0.1, 1.9, 0.1):
        played.walks = {island: np.sort(walk, order="operation") for island, walk in played.walks.items()}
        replies = played.meet(now, {0: 1.0, 1: 1.0})
    assert played.replies[0].rows and not replies[0].rows


def test_an_annealing_that_is_short_for_its_size_starts_colder_and_more_slices_hotter():
    def heat(islands, limit):
        return begun(build_problem(repeated(60)), islands, limit=limit).assignments[0].hottest

    assert heat(2, 0.2) < heat(2, 0.8) == pytest.approx(heat(8, 0.2))


def test_rounds_lengthen_where_replies_are_slow():
    played = begun(ONE_DAY, 2)
    assert played.replies[0].seconds < 0.05
    assert played.meet(0.1, {0: 1.0, 1: 1.0}, latency=0.04)[0].seconds > 0.4


def test_an_island_that_is_stopped_in_a_slice_gets_the_whole_walk_to_quench():
    reply = begun(WEEK, 2).meet(0.01, {0: 1.0}, stopping=True)[0]
    assert reply.rows and len(reply.quench.open(GENE)) == len(WEEK.operations)


def test_a_long_last_stage_has_copies_quenched_on_its_way():
    played = Played(build_problem(repeated(14)), limit=200.0)
    quenched = [now for now in range(200) if played.meet(now, {0: 1.0})[0].quench]
    assert len(quenched) == 4 and 100 < quenched[0] < quenched[-1] < 180


def test_going_from_epochs_to_a_time_limit_keeps_the_walk_and_its_progress():
    played = begun(ONE_DAY, 1, in_lockstep=True)
    walks = played.scatter()
    played.meet(1.0, {0: 1.0})
    timed = Played(ONE_DAY, limit=100.0)
    timed.annealing.restore(SavedEngine.of(played.annealing.save()).open(ONE_DAY))
    given = timed.meet(40.0, {0: 1.0})[0].assignment
    assert (given.progress, given.end) == (pytest.approx(0.5), 100.0) and np.array_equal(
        timed.walks[0], walks[0]
    )


def test_a_run_with_no_time_left_still_gives_each_island_a_turn():
    replies = begun(WEEK, 2, limit=0.0).replies
    assert all(reply.assignment for reply in replies.values())
