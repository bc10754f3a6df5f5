"""Drives a plan move by move, and compares every node with a full decode after each."""

import math

import numpy as np
import pytest

from decode.chromosome import is_valid
from decode.decoder import timed_nodes
from decode.incremental import evaluate, keep, undo
from decode.jit import kernel
from decode.measures import DEADLOCK
from decode.nodes import is_timed_in_full
from decode.plan import load, new_plan, settled_score, store, tidy
from decode.prices import set_prices, set_slack
from islands.model.arrays import build_problem
from islands.model.instance import MEASURES, Instance, Job, Machine, Operation
from operators.moves import MOVES
from operators.randomness import new_stream
from tests.random_instances import random_instance, random_instance_with_rules, random_scarce_shop
from tests.searching import random_chromosome

make_move = MOVES.call
LOAD, MOVE, EVALUATE, KEEP, UNDO, TIDY, STORE = range(7)
IDLING = {"finish_on_time", "shift_block", "pass_in_block", "postpone"}


@kernel
def drive(action, problem, plan, genes, move, operation, limit, stream):
    """One function for all, since the kernels' inner routines cannot be called from Python."""
    answer, in_full = 0.0, is_timed_in_full(problem)
    if action == LOAD:
        load(problem, plan, genes)
        set_prices(problem, plan)
        set_slack(problem, plan, 0, len(plan.order))
    elif action == MOVE:
        answer = make_move(move, (problem, plan, operation, stream))
    elif action == EVALUATE:
        answer = evaluate(problem, plan, limit, in_full)
    elif action == KEEP:
        keep(problem, plan, in_full)
    elif action == UNDO:
        undo(problem, plan, in_full)
    elif action == TIDY:
        tidy(problem, plan)
    else:
        store(plan, genes)
    return answer, settled_score(problem, plan)


def _in_full(problem):
    return any(problem.summary[["more_rules", "more_measures"]][0].item())


class Driver:
    def __init__(self, instance, seed):
        self.problem = build_problem(instance)
        self.plan, self.genes = new_plan(self.problem), random_chromosome(self.problem, seed)
        self.stream = new_stream(seed)
        self.plan.ledger["limit"] = 1e9
        self(LOAD)

    def __call__(self, action, move=0, operation=0, limit=math.inf):
        answer, self.score = drive(
            action, self.problem, self.plan, self.genes, move, operation, limit, self.stream
        )
        return answer

    def assert_agrees_with_full_decoding(self):
        self(STORE)
        assert is_valid(self.problem, self.genes)
        if self.score[0] >= DEADLOCK:  # full decoding would go on raising arrivals
            return
        nodes, score = timed_nodes(self.problem, self.genes)
        assert self.score == score
        fields = ("team", "overwait", "setup", "change", "deferral") if _in_full(self.problem) else ()
        fields += ("arrival", "clash") if self.problem.summary["has_stays"][0] else ()
        for field in ("machine", "start", "end", "fill", "overrun", *fields):
            assert np.array_equal(self.plan.nodes[field][: len(nodes)], nodes[field]), field
        assert not self.plan.dirty.any()


def wander(instance, seed):
    """The names of the moves that were kept."""
    rng, driver, kept = np.random.default_rng(seed), Driver(instance, seed), set()
    count = len(driver.genes.order)
    first, last = (count // 4, count - count // 4) if seed % 3 == 0 else (0, count)
    driver.plan.ledger["first"], driver.plan.ledger["last"] = first, last
    driver.plan.progress["surcharge"] = _in_full(driver.problem)
    for _ in range(150):
        move = int(rng.integers(len(MOVES.names)))
        proposed = driver(MOVE, move, int(driver.genes.order[rng.integers(first, last)]))
        driver.plan.ledger["draw"] = rng.integers(2**31) * (rng.random() < 0.8)
        driver.plan.ledger["lenient"] = rng.random() < 0.3
        driver.plan.ledger["give_up"] = driver.plan.ledger["work"] + rng.choice([30, 10**9])
        finished = proposed and driver(EVALUATE, limit=rng.choice([0.0, math.inf])) < math.inf
        if finished and driver.plan.ledger["more_clash"] <= 0 and rng.random() < 0.7:
            driver(KEEP)
            kept.add(MOVES.names[move])
        else:
            driver(UNDO)
        if rng.random() < 0.1:
            driver(TIDY)
            if instance.teams or instance.tools:
                driver(STORE)
                driver(LOAD)
        driver.assert_agrees_with_full_decoding()
    return kept


@pytest.mark.parametrize("objective", MEASURES)
def test_incremental_and_full_decoding_agree_after_any_moves_and_undos(objective):
    instances = [
        random_instance(seed, jobs=8, steps=4, objective=objective, tight=seed % 2) for seed in range(30)
    ]
    assert set().union(*map(wander, instances, range(30))) >= set(MOVES.names) - {"hurry"} - IDLING


def test_they_agree_under_any_mix_of_rules():
    kept = [wander(random_instance_with_rules(seed), seed) for seed in range(120)]
    assert set().union(*kept) >= set(MOVES.names) - IDLING


def test_they_agree_with_tools_holding_setters_and_earliness():
    kept = [wander(random_scarce_shop(seed), seed) for seed in range(150)]
    assert set().union(*kept) == set(MOVES.names)


def test_prices_kept_up_move_by_move_equal_fresh_ones():
    for seed in range(20):
        rng = np.random.default_rng(seed)
        driver = Driver(random_instance(seed, jobs=8), seed)
        count = len(driver.genes.order)
        for _ in range(200):
            proposed = driver(MOVE, int(rng.integers(len(MOVES.names))), int(rng.integers(count)))
            driver(KEEP if proposed and driver(EVALUATE) < math.inf else UNDO)
        nodes = driver.plan.nodes
        expected = np.zeros(count)
        for job, operation in enumerate(driver.plan.progress["last"]):
            while operation < count:
                expected[operation] += driver.problem.jobs["weight"][job]
                operation = nodes["cause"][operation]
        assert np.allclose(nodes["price"][:count], expected)


def test_in_a_plain_shop_stopping_early_never_loses_an_acceptable_move():
    rng = np.random.default_rng(0)
    machines = [Machine(name) for name in "abcd"]

    def step():
        return Operation({str(name): int(rng.integers(1, 20)) for name in rng.choice(list("abcd"), 2)})

    driver = Driver(Instance(machines, [Job(f"j{i}", [step() for _ in range(4)]) for i in range(8)]), 0)
    stopped = 0
    for _ in range(3000):
        move, operation, state = MOVES.number("relocate"), int(rng.integers(32)), driver.stream.copy()
        added = driver(EVALUATE) if driver(MOVE, move, operation) else None
        driver(UNDO)
        if added is not None:
            driver.stream[:] = state
            driver(MOVE, move, operation)
            bounded = driver(EVALUATE, limit=10.0)
            assert bounded == added or (added > 10 and bounded == math.inf)
            stopped += bounded == math.inf
            driver(KEEP if bounded <= 10 else UNDO)
    assert stopped > 500
