"""The mutations and the steps of the paper's local searches, on worked examples."""

from collections import Counter

import pytest
from msgspec.structs import replace

from decode.decoder import score, timed_nodes
from islands.engines.recipes.builtin import BUILT_IN
from islands.engines.search_state import SearchState
from islands.model.arrays import build_problem
from islands.model.instance import Instance, Job, Machine, Operation
from tests.random_instances import random_instance
from tests.searching import chromosome, machines_of, random_chromosome, varied


def shop(*jobs):
    routes = [Job(f"j{index}", [Operation(times) for times in job]) for index, job in enumerate(jobs)]
    return build_problem(Instance([Machine(name) for name in "xyz"], routes))


def outcomes(problem, genes, name, count=400):
    return [varied(problem, genes, name, seed) for seed in range(count)]


def reassigned(problem, genes, name):
    """How often each operation changed machine."""
    before = machines_of(problem, genes)
    changed = [
        zip(before, machines_of(problem, other), strict=True) for other in outcomes(problem, genes, name)
    ]
    return Counter(index for pairs in changed for index, (old, new) in enumerate(pairs) if old != new)


# Six jobs of one step: four queue on x, one is on y, one on z.
ANYWHERE = shop(*[[{"x": 10, "y": 10, "z": 10}]] * 5, [{"z": 1}])
QUEUED = chromosome(ANYWHERE, machines=[0, 0, 0, 0, 1, 2])
# Two jobs that queue on x and end early, two on y that end late.
TWO_QUEUES = shop([{"x": 1, "z": 1}], [{"x": 1, "z": 1}], [{"y": 50, "z": 50}], [{"y": 50, "z": 50}])
IN_ORDER = chromosome(TWO_QUEUES, machines=[0, 0, 1, 1])


def test_roam_changes_machines_but_never_the_order():
    assert set(reassigned(ANYWHERE, QUEUED, "ROAM")) == {0, 1, 2, 3, 4}
    assert {tuple(genes.order) for genes in outcomes(ANYWHERE, QUEUED, "ROAM")} == {tuple(range(6))}


def test_ioam_moves_from_the_most_loaded_machine_to_the_least():
    results = [Counter(machines_of(ANYWHERE, genes)) for genes in outcomes(ANYWHERE, QUEUED, "IOAM")]
    assert Counter(tuple(sorted(loads.items())) for loads in results).most_common(1)[0][0] == (
        (0, 3),
        (1, 1),
        (2, 2),
    )
    assert all(loads[0] < 4 for loads in results)


def test_ossm_shifts_within_precedence_and_keeps_machines():
    problem = shop([{"x": 1, "y": 1}, {"x": 1}], [{"x": 1}])
    results = outcomes(problem, chromosome(problem), "OSSM", 50)
    assert {tuple(genes.order) for genes in results} == {(0, 1, 2), (0, 2, 1), (2, 0, 1)}
    assert not any(genes.choice.any() for genes in results)


def test_shift_job_keeps_the_other_jobs_in_order():
    problem = shop(*[[{"x": 1}, {"y": 1}]] * 4)
    orders = {tuple(genes.order) for genes in outcomes(problem, chromosome(problem), "shift_job", 50)}
    assert len(orders) > 5
    for order in orders:
        rests = [[operation for operation in order if operation // 2 != job] for job in range(4)]
        assert any(rest == sorted(rest) for rest in rests)


@pytest.mark.parametrize(
    ("name", "guided"), [("SO1", False), ("SO2", True), ("SO3", True), ("gene_movement", True)]
)
def test_sequence_steps_pass_machine_neighbours_and_the_guided_ones_pick_late_jobs(name, guided):
    results = outcomes(TWO_QUEUES, IN_ORDER, name)
    assert all(machines_of(TWO_QUEUES, genes) == [0, 0, 1, 1] for genes in results)
    early, late = (sum(list(g.order).index(a) > list(g.order).index(a + 1) for g in results) for a in (0, 2))
    assert late > 4 * early > 0 if guided else 0.7 < late / early < 1.4


def test_so3_advances_a_lot_from_its_first_step():
    problem = shop([{"x": 1}, {"y": 1}], [{"x": 50}, {"y": 50}])
    orders = Counter(tuple(genes.order) for genes in outcomes(problem, chromosome(problem), "SO3"))
    assert {order for order, _ in orders.most_common(2)} == {(2, 0, 1, 3), (2, 0, 3, 1)}


@pytest.mark.parametrize(("name", "guided"), [("AO1", False), ("AO2", True), ("AO3", True)])
def test_assignment_steps_pick_at_random_or_by_load_or_lateness(name, guided):
    counts = reassigned(TWO_QUEUES, IN_ORDER, name)
    early, late = counts[0] + counts[1], counts[2] + counts[3]
    assert late > 3 * early > 0 if guided else 0.7 < late / early < 1.4


def test_ao2_follows_load_and_ao3_follows_completion():
    jobs = [Job(f"j{i}", [Operation({"x": 10, "z": 10})]) for i in range(2)]
    jobs += [Job(f"k{i}", [Operation({"y": 1, "z": 1})], release=500) for i in range(2)]
    problem = build_problem(Instance([Machine(name) for name in "xyz"], jobs))
    by_load, by_completion = (reassigned(problem, chromosome(problem), name) for name in ("AO2", "AO3"))
    assert by_load[0] + by_load[1] > 3 * (by_load[2] + by_load[3])
    assert by_completion[2] + by_completion[3] > 3 * (by_completion[0] + by_completion[1])


def test_an_assignment_that_is_no_better_is_also_resequenced():
    problem = shop([{"y": 50}], [{"x": 1, "y": 1}])
    moved = [
        genes
        for genes in outcomes(problem, chromosome(problem), "AO1")
        if machines_of(problem, genes) == [1, 1]
    ]
    assert Counter(tuple(genes.order) for genes in moved).most_common(1)[0][0] == (1, 0)


def test_intelligent_assignment_unloads_the_busiest_machine_to_the_idlest():
    counts = reassigned(ANYWHERE, QUEUED, "intelligent_assignment")
    assert min(counts[index] for index in range(4)) > 2 * counts[4]
    loads = Counter(
        m
        for genes in outcomes(ANYWHERE, QUEUED, "intelligent_assignment")
        for m in machines_of(ANYWHERE, genes)
    )
    assert loads[2] - 400 > 2 * (loads[1] - 400)


def test_grouping_lets_lots_share_a_run_as_far_as_they_fit():
    bake = [Operation({"oven": 30})]
    jobs = [Job("a", bake, quantity=3, lot_size=1), Job("b", bake)]
    problem = build_problem(Instance([Machine("oven", "batch", capacity=2)], jobs))
    grouped = varied(problem, chromosome(problem, [0, 3, 1, 2]), "grouping")
    assert grouped.order.tolist() == [0, 1, 3, 2]
    assert timed_nodes(problem, grouped)[0]["start"].tolist() == [0, 0, 60, 30]


def test_distance_is_the_share_with_another_machine_or_predecessor():
    distance = SearchState(TWO_QUEUES, BUILT_IN["ils1"], 0, 0).distance
    assert distance(IN_ORDER, chromosome(TWO_QUEUES, [2, 0, 3, 1], [0, 0, 1, 1])) == 0
    assert distance(IN_ORDER, chromosome(TWO_QUEUES, [0, 1, 2, 3], [0, 0, 1, 2])) == 0.25
    assert distance(IN_ORDER, chromosome(TWO_QUEUES, [1, 0, 2, 3], [0, 0, 1, 1])) == 0.5


@pytest.mark.parametrize("threshold", [0.05, 0.3])
def test_po_goes_just_beyond_the_threshold(threshold):
    problem = build_problem(random_instance(1, jobs=40))
    state = SearchState(problem, replace(BUILT_IN["ils1"], distance=threshold), 0, 0)
    for seed in range(10):
        start = random_chromosome(problem, seed)
        genes = start.copy()
        state.perturb(genes)
        assert threshold <= state.distance(start, genes) < threshold + 0.15


def test_a_descent_improves_and_reports_its_true_score():
    problem = build_problem(random_instance(2, jobs=12))
    genes = random_chromosome(problem, 0)
    before = score(problem, genes)
    reached = SearchState(problem, BUILT_IN["ils1"], 0, 0).descend(genes, {"SO1": 1, "AO1": 1}, 200)
    assert reached == score(problem, genes) < before
