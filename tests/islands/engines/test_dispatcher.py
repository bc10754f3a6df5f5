import numpy as np
import pytest

from decode.chromosome import is_valid, plain_chromosome
from decode.decoder import score, timed_nodes
from islands.engines.phases.rule_breeding import LARGEST_NUMBER, RULE_CROSSOVERS, RULE_MUTATIONS, child_of
from islands.engines.phases.rules import RuleRounds
from islands.engines.recipes.builtin import BUILT_IN
from islands.engines.search_state import EPOCH_WORK, STEP_WORK, SearchState
from islands.engines.starts.dispatcher import Dispatcher
from islands.engines.starts.first import first_elite, promise
from islands.engines.timetable import to_schedule
from islands.generators.factory import factory
from islands.generators.kitchen import kitchen
from islands.model.arrays import build_problem
from islands.model.checker import judge
from islands.model.instance import Instance, Job, Machine, Operation, SetupTable, Team
from tests.random_instances import random_instance_with_rules


def dispatched(instance, draw=np.zeros):
    problem = build_problem(instance)
    dispatcher, genes = Dispatcher(SearchState(problem, BUILT_IN["ga"], 0, 0)), plain_chromosome(problem)
    return problem, genes, dispatcher.schedule(draw(dispatcher.length), genes)


def starts(instance):
    problem, genes, _ = dispatched(instance)
    return timed_nodes(problem, genes)[0]["start"].tolist()


@pytest.mark.parametrize("seed", range(150))
def test_any_rule_gives_a_schedule_that_the_checker_values_alike(seed):
    instance, rng = random_instance_with_rules(seed, jobs=8), np.random.default_rng(seed)
    reach = LARGEST_NUMBER * (seed % 3) / 2
    problem, genes, worth = dispatched(instance, lambda length: rng.uniform(-reach, reach, length))
    assert is_valid(problem, genes) and worth == score(problem, genes)
    verdict = judge(instance, to_schedule(instance, problem, genes))
    assert (verdict.value, verdict.feasible) == (worth.value, worth.feasible)
    assert verdict.feasible or verdict.only_late


def test_a_simulation_leaves_nothing_behind_that_changes_the_next():
    problem = build_problem(factory(150, weeks=2, centres=5, load=1.0, teams=True))
    dispatcher, genes = Dispatcher(SearchState(problem, BUILT_IN["ga"], 0, 0)), plain_chromosome(problem)
    rules = np.random.default_rng(0).normal(size=(4, dispatcher.length))
    forward = [dispatcher.schedule(rule, genes) for rule in rules]
    assert forward == [dispatcher.schedule(rule, genes) for rule in rules[::-1]][::-1]


def test_the_job_that_is_due_goes_first():
    jobs = [Job("loose", [Operation({"m": 5})], due=500), Job("urgent", [Operation({"m": 10})], due=10)]
    assert starts(Instance([Machine("m")], jobs, objective="tardiness")) == [10, 0]


def test_a_family_stays_together():
    jobs = [Job(f"j{index}", [Operation({"m": 10})], family="fg"[index % 2]) for index in range(6)]
    instance = Instance([Machine("m", setups="t")], jobs, setups={"t": SetupTable(default=20)})
    assert max(starts(instance)) == 5 * 10 + 20


def test_an_oven_is_filled():
    jobs = [Job(f"j{index}", [Operation({"oven": 30})], family="f") for index in range(6)]
    assert (
        sorted(starts(Instance([Machine("oven", "batch", capacity=3, mix=True)], jobs))) == [0] * 3 + [30] * 3
    )


def test_the_next_free_person_goes_to_the_machine_with_the_most_urgent_work():
    jobs = [Job(f"j{index}", [Operation({"a": 10})], due=900) for index in range(3)]
    jobs.append(Job("rush", [Operation({"b": 10})], release=5, due=20))
    machines = [Machine(name, teams=["ann"]) for name in "ab"]
    assert starts(Instance(machines, jobs, teams=[Team("ann")], objective="tardiness"))[-1] == 10


def test_a_long_queue_is_served_nearly_shortest_first():
    times = np.random.default_rng(0).integers(1, 100, 1000)
    instance = Instance(
        [Machine("m")], [Job(f"j{i}", [Operation({"m": int(t)})]) for i, t in enumerate(times)]
    )
    assert dispatched(instance)[2].value < 1.05 * np.sort(times).cumsum().sum()


@pytest.mark.parametrize("teams", [False, True])
def test_the_rule_evolves_on_a_factory_and_stops_within_its_share(teams):
    problem = build_problem(factory(100, weeks=3, teams=teams, tightness=0.3))
    state, planned = SearchState(problem, BUILT_IN["ga"], 0, 0), 2 * EPOCH_WORK
    state.best = first = first_elite(problem)
    rounds = RuleRounds(state, 0)
    while not rounds.tally.done:
        rounds.step(STEP_WORK, planned - state.work)
        rounds.tally.work = state.work
    assert state.best.score == score(problem, state.best.chromosome)
    assert state.best.score.value < 0.95 * first.score.value and state.work < 0.36 * planned


def test_wild_first_rules_do_not_end_the_evolution(monkeypatch):
    monkeypatch.setattr("islands.engines.phases.rules._FIRST_STEP", 3.0)
    problem = build_problem(factory(100, weeks=3, tightness=0.3))
    state, planned = SearchState(problem, BUILT_IN["ga"], 0, 0), EPOCH_WORK
    state.best = first_elite(problem)
    rounds = RuleRounds(state, 0)
    while not rounds.tally.done:
        rounds.step(STEP_WORK, planned - state.work)
        rounds.tally.work = state.work
    assert state.work > 0.15 * planned


@pytest.mark.parametrize("seed", range(3))
def test_a_rule_does_not_replace_a_good_start_only_because_it_breaks_less(seed):
    problem = build_problem(kitchen(60, teams=True, cold_chain=True, tightness=0.3, seed=seed))
    state = SearchState(problem, BUILT_IN["ga"], 0, 0)
    state.best = first = first_elite(problem)
    RuleRounds(state, 0).step(3 * STEP_WORK, EPOCH_WORK)
    assert promise(problem, state.best.score) <= promise(problem, first.score)


@pytest.mark.parametrize("mutation", RULE_MUTATIONS)
@pytest.mark.parametrize("crossover", RULE_CROSSOVERS)
def test_a_child_lies_between_its_parents_until_it_is_mutated(crossover, mutation):
    rng = np.random.default_rng(0)
    length = Dispatcher(SearchState(build_problem(factory(10)), BUILT_IN["ga"], 0, 0)).length
    parents = np.array([-rng.random(length), rng.random(length)])
    unchanged, changed = (
        child_of(parents, {crossover: 1}, {mutation: 1}, step, rng) for step in (0.0, 100.0)
    )
    assert (parents[0] <= unchanged.numbers).all() and (unchanged.numbers <= parents[1]).all()
    assert np.abs(changed.numbers).max() == LARGEST_NUMBER
