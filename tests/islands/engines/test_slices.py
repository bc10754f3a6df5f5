"""A slice as a problem of its own, compared with full decodes of the whole."""

import random

import numpy as np
import pytest

from decode.chromosome import Chromosome, is_valid
from decode.decoder import timed_nodes
from decode.plan import new_plan
from decode.prices import load_priced
from islands.engines.annealing.rates import Rates
from islands.engines.annealing.walker import Assignment, Walker
from islands.engines.local_search import WHOLE_RUN, Cooling
from islands.engines.recipes.builtin import BUILT_IN
from islands.engines.search_state import SearchState
from islands.engines.slices.layout import in_order_of_time
from islands.engines.slices.part import Part
from islands.engines.slices.rows import BEHIND, FREE, check_rows, write_rows
from islands.engines.slices.survey import Survey
from islands.engines.starts.first import first_elite
from islands.generators.factory import factory
from islands.model.arrays import build_problem
from islands.model.instance import Instance, Job, Machine, Operation
from tests.random_instances import RULES, random_instance_with_rules


def surveyed(instance):
    problem = build_problem(instance)
    genes, plan = in_order_of_time(problem, first_elite(problem).chromosome)[0], new_plan(problem)
    Rates(problem).set(plan.ledger[0], Cooling(WHOLE_RUN, 0.1))
    return problem, genes, Survey(problem, plan, genes)


def annealed(problem, part, work, heat=0.3):
    walker = Walker(SearchState(problem, BUILT_IN["ils"], 0, 0))
    walker.follow(Assignment(1, 1.0, 0.0, 1.0, heat), heat)
    walker.take_slice(part, None)
    while not walker.done:
        walker.step(work // 4, max(1, work - walker.state.work))
    return walker


def some_span(genes, seed):
    rng, size = random.Random(seed), len(genes.order)
    first = rng.randrange(size)
    last = rng.randint(first + 1, size)
    return first, last, rng.randint(last, size)


@pytest.mark.parametrize("seed", range(60))
def test_under_any_rules_an_annealed_slice_fits_back(seed):
    problem, genes, survey = surveyed(random_instance_with_rules(seed, jobs=14))
    first, last, fence = some_span(genes, seed)
    part = Part(problem, survey.rows(first, last, fence))
    walker = annealed(problem, part, 20_000)
    rows, _ = walker.offer()
    check_rows(problem, rows, genes.order[first:last])
    spliced = genes.copy()
    write_rows(spliced, first, rows)
    assert is_valid(problem, spliced) and np.array_equal(part.free_rows(part.with_free_rows(rows)), rows)


@pytest.mark.parametrize("seed", range(80))
def test_a_slice_keeps_the_times_of_the_whole(seed):
    """People and history may be taken up by work that the rows leave out."""
    rules = [rule for rule in RULES if rule not in ("teams", "attended", "now")]
    instance = random_instance_with_rules(seed, rules, jobs=14)
    problem, genes, survey = surveyed(instance)
    rows = survey.rows(*some_span(genes, seed))
    part, inside = Part(problem, rows), np.isin(rows["role"], (FREE, BEHIND))
    ends = timed_nodes(part.problem, part.genes)[0]["end"][part.genes.order]
    assert np.array_equal(ends[inside], timed_nodes(problem, genes)[0]["end"][rows["operation"][inside]])


def test_slices_improved_at_once_delay_nothing_beyond_their_fences_and_gain_together():
    """Without furnaces, where even a lot that comes sooner may split a run."""
    shop = factory(120, weeks=6, tightness=0.3)
    for furnace in (machine for machine in shop.machines if machine.kind == "batch"):
        furnace.capacity = max(job.quantity for job in shop.jobs)
        furnace.mix = False
    problem, genes, survey = surveyed(shop)
    size, (nodes, before), spliced = len(genes.order), timed_nodes(problem, genes), genes.copy()
    for first in range(0, size - size // 4, size // 4):
        span = first, first + size // 6, first + size // 4
        rows, _ = annealed(problem, Part(problem, survey.rows(*span)), 1_000_000, heat=0.05).offer()
        alone, later = genes.copy(), genes.order[span[2] :]
        for each in (alone, spliced):
            write_rows(each, first, rows)
        assert (timed_nodes(problem, alone)[0]["end"][later] <= nodes["end"][later]).all()
    assert timed_nodes(problem, spliced)[1] < before


def test_a_slice_hurries_the_lot_whose_edge_has_a_price():
    machines = [Machine("saw"), Machine("a"), Machine("b")]
    jobs = [Job(name, [Operation({"saw": 10}), Operation({name: 50})], due=900) for name in "ab"]
    problem = build_problem(Instance(machines, jobs, objective="tardiness"))
    genes, plan = Chromosome(np.array([0, 2, 1, 3], np.int32), np.zeros(4, np.int32)), new_plan(problem)
    Rates(problem).set(plan.ledger[0], Cooling(WHOLE_RUN, 0.1))
    rows = Survey(problem, plan, genes).rows(0, 2, 4)[:2]
    rows["completed"], rows["price"] = -1, [0, 1]
    offered, change = annealed(problem, Part(problem, rows), 20_000, heat=0.01).offer()
    assert offered["operation"].tolist() == [2, 0] and change == pytest.approx(-10)


def test_the_price_of_a_late_job_reaches_the_slice_that_holds_it_up():
    steps = [Operation({"saw": 10}), *(Operation({f"m{index}": 500}) for index in range(3))]
    machines = [Machine("saw"), *(Machine(f"m{index}") for index in range(3))]
    jobs = [Job("late", steps, due=1, weight=7)]
    rows = surveyed(Instance(machines, jobs, objective="tardiness"))[2].rows(0, 1, 1)
    assert 5 < rows["price"][0] <= 7.1


@pytest.mark.parametrize("seed", range(20))
def test_the_cost_of_the_edges_is_the_same_after_moves_as_after_a_full_decode(seed):
    problem, genes, survey = surveyed(factory(40, weeks=2, teams=seed % 2 == 1, tightness=0.3, seed=seed))
    size = len(genes.order)
    part = Part(problem, survey.rows(size // 4, size // 2, 3 * size // 4))
    walker, fresh = annealed(problem, part, 30_000), part.new_plan()
    load_priced(part.problem, fresh, walker.current)
    assert walker._plan.ledger["edge_cost"] == pytest.approx(fresh.ledger["edge_cost"], abs=0.5)
    assert fresh.progress["delay"].any()


@pytest.mark.parametrize(
    ("column", "value"), [("operation", -1), ("operation", 10**6), ("choice", 99), ("role", 9), ("stays", 5)]
)
def test_garbled_rows_are_refused(column, value):
    problem, _, survey = surveyed(factory(20, weeks=1))
    rows = survey.rows(20, 60, 80)
    rows[column][30] = value
    with pytest.raises(ValueError, match="it "):
        Part(problem, rows)
