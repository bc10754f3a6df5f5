from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from decode.decoder import score, timed_nodes
from islands.engines.local_search import WHOLE_RUN, Cooling
from islands.engines.slices.layout import in_order_of_time, layout_for
from islands.engines.slices.rows import gene_rows
from islands.engines.starts.first import first_elite
from islands.formats import read
from islands.generators.factory import factory
from islands.migration.slicer import Slicer, Splice
from islands.model.arrays import build_problem
from tests.islands.migration.long_horizon import repeated
from tests.running import DAY
from tests.searching import searched

WEEK, FACTORY = repeated(7), factory(150, weeks=10)
COLD = Cooling(WHOLE_RUN, 0.1, progress=1.0)


def sliced(instance, islands, seconds=5.0, forced=False):
    problem = build_problem(instance)
    genes, horizon = in_order_of_time(problem, first_elite(problem).chromosome)
    starts = timed_nodes(problem, genes)[0]["start"][genes.order]
    return Slicer(problem, genes), layout_for(horizon, islands, seconds, 100, forced), starts


def lend_all(slicer, layout):
    spans = []
    while len(spans) < layout.width and (lent := slicer.lend(layout, spans, COLD)):
        spans.append(lent[0])
    return sorted(spans)


@pytest.mark.parametrize(("islands", "width"), [(2, 2), (3, 3), (7, 7), (256, 7)])
def test_a_week_is_cut_in_its_nights_only(islands, width):
    slicer, layout, starts = sliced(WEEK, islands)
    spans, days = lend_all(slicer, layout), np.append(starts // 1440, 7)
    assert len(spans) == width and all(days[bound - 1] != days[bound] for span in spans for bound in span)


def test_a_busy_day_is_cut_only_by_force():
    assert sliced(read(DAY), 4)[1] is None
    assert len(lend_all(*sliced(read(DAY), 4, forced=True)[:2])) == 4


def test_a_long_queue_is_cut_only_while_the_search_is_short_for_it():
    jobs = [replace(job, release=0, due=None) for job in repeated(30).jobs]
    queue = replace(WEEK, jobs=jobs, machines=[replace(machine, windows=None) for machine in WEEK.machines])
    assert sliced(queue, 4, seconds=0.5)[1].width == 4 and sliced(queue, 4, seconds=600)[1] is None


def test_slices_of_a_factory_stay_apart_and_reach_all_of_it_evenly():
    slicer, layout, starts = sliced(FACTORY, 4)
    visits, cuts = np.zeros(len(starts)), set()
    for _ in range(20):
        spans = lend_all(slicer, layout)
        assert len(spans) == 4 and all(one.last < one.fence <= other.first for one, other in pairwise(spans))
        for first, last, _ in spans:
            visits[first:last] += 1
            cuts.add(first)
    assert visits.min() >= visits.mean() / 3 and len(cuts) > 20


def test_good_slices_are_spliced_and_a_bad_one_is_left_out():
    slicer, layout, _ = sliced(WEEK, 3)
    problem, island = searched(WEEK, "ga", 6)
    better, before = in_order_of_time(problem, island.best.chromosome)[0], slicer.base
    bad, *good = lend_all(slicer, layout)
    for span in good:
        slicer.give_back(Splice(span, gene_rows(better, better.order[span.first : span.last]), 0.0))
    slicer.give_back(Splice(bad, gene_rows(before, np.sort(before.order[bad.first : bad.last])), -1e9))
    assert slicer.settle(COLD) == pytest.approx(2 / 3)
    assert slicer.score == score(problem, slicer.base) < score(problem, before)
    assert np.array_equal(slicer.base.order[bad.first : bad.last], before.order[bad.first : bad.last])


def test_other_operations_than_were_lent_are_refused():
    slicer, layout, _ = sliced(WEEK, 2)
    one, other = lend_all(slicer, layout)
    with pytest.raises(ValueError, match="other operations"):
        slicer.give_back(
            Splice(one, gene_rows(slicer.base, slicer.base.order[other.first : other.last]), 0.0)
        )
