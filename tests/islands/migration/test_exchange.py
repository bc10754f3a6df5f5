"""The wire format, the coordinator and the runner, without Ray."""

import math
import pickle
import random

import msgspec
import numpy as np
import pytest

from decode.chromosome import Chromosome, Score, is_valid, plain_chromosome
from decode.decoder import score
from islands.engines.elite import Elite
from islands.engines.phases.rules import Rule
from islands.engines.recipes.catalogue import choose_recipes
from islands.engines.starts.first import first_elite
from islands.formats import read
from islands.formats.config import load_config
from islands.migration.coordinator import Coordinator
from islands.migration.messages import (
    Migrants,
    Reply,
    Report,
    Round,
    SavedCoordinator,
    SearchSettings,
    Start,
    Turn,
)
from islands.migration.rule_wire import decode_rules, encode_rules
from islands.migration.runner import Runner
from islands.migration.wire import EliteBatch, WireError
from islands.model.arrays import build_problem
from islands.run.in_process import DirectLink
from tests.running import SMALL_DAY

ROUND = Round(10**6, 0, 10**6)


@pytest.fixture(scope="module")
def problem():
    return build_problem(read(SMALL_DAY), "flow_time")


@pytest.fixture(scope="module")
def poor(problem):
    chromosome = plain_chromosome(problem)
    return Elite(chromosome, score(problem, chromosome), "recipe é", "operator")


@pytest.fixture(scope="module")
def good(problem, poor):
    elite = first_elite(problem)
    assert elite.score < poor.score
    return elite


def travelled(message):
    return pickle.loads(pickle.dumps(message))


def settings_for(problem, **migration):
    return SearchSettings(1, choose_recipes(problem, None, {}, ""), load_config({"migration": migration}))


def coordinator_for(problem, best, count, **migration):
    return Coordinator(problem, settings_for(problem, **migration), count, best, SavedCoordinator(best.score))


def report(island, elite, **more):
    migrants = Migrants.of(elite)
    return travelled(
        Report(island, 0.0, migrants, {"name": island}, trading=True, emigrants=migrants, **more)
    )


def forged(elite, **genes):
    return Elite(elite.chromosome._replace(**genes), Score(0, 0, 1), "", "")


def test_elites_survive_the_wire(problem, poor, good):
    for sent, arrived in zip([poor, good], travelled(EliteBatch([poor, good])).open(problem), strict=True):
        assert (arrived.score, arrived.recipe, arrived.operator) == (sent.score, sent.recipe, sent.operator)
        assert all(map(np.array_equal, arrived.chromosome, sent.chromosome))
        assert all(genes.flags.writeable for genes in arrived.chromosome)
    assert travelled(EliteBatch([])).open(problem) == []


def test_garbled_bytes_never_yield_an_invalid_chromosome(problem, good):
    data, rng, refused = EliteBatch([good]).data, random.Random(1), 0
    for _ in range(500):
        garbled = bytearray(data[: rng.choice([len(data), len(data), rng.randrange(1, len(data))])])
        garbled[rng.randrange(len(garbled))] ^= 1 << rng.randrange(8)
        try:
            assert all(
                is_valid(problem, elite.chromosome) for elite in EliteBatch(bytes(garbled)).open(problem)
            )
        except WireError:
            refused += 1
    assert refused > 250


def test_the_coordinator_believes_no_claim(problem, poor, good):
    coordinator = coordinator_for(problem, good, 2)
    coordinator.exchange(report(0, forged(poor)))
    coordinator.exchange(report(1, forged(poor, order=poor.chromosome.order[::-1].copy())))
    assert coordinator.best.score == good.score
    assert "island 1 sent was dropped" in coordinator.news(good.score, False).warnings[0]


def test_a_migrant_goes_round_the_ring_once(problem, poor, good):
    coordinator = coordinator_for(problem, poor, 3)
    assert coordinator.exchange(report(0, good)).migrants == []
    assert coordinator.best.score == good.score
    assert coordinator.exchange(report(2, poor)).migrants == []
    ((source, batch),) = coordinator.exchange(report(1, poor)).migrants
    assert (source, batch.open(problem)[0].score) == (0, good.score)
    assert coordinator.exchange(report(1, poor)).migrants == []


def test_of_many_sources_the_best_deliver(problem, poor, good):
    coordinator = coordinator_for(problem, poor, 9, topology="full")
    replies = coordinator.meet([report(island, good if island == 8 else poor) for island in range(9)])
    assert [source for source, _ in replies[0].migrants] == [8, 1, 2, 3]


def test_a_stalled_island_gets_distinct_elites_and_the_leaders_recipe(problem, poor, good):
    coordinator = coordinator_for(problem, poor, 3)
    reply = coordinator.meet([report(0, poor, stalled=True), report(1, poor), report(2, good)])[0]
    assert [batch.open(problem)[0].score for batch in reply.renewal] == [good.score, poor.score]
    assert reply.recipe == {"name": 2}


def test_a_runner_drops_an_invalid_migrant_and_takes_a_valid_one(problem, poor, good):
    runner = Runner(problem, settings_for(problem), Start(0, None, Migrants.of(poor)))
    short = Elite(Chromosome(*(genes[:-1] for genes in good.chromosome)), Score(0, 0, 1), "", "")
    beyond = forged(good, choice=good.chromosome.choice + 1000)
    reply = travelled(
        Reply(migrants=[(1, EliteBatch([short])), (1, EliteBatch([beyond])), (1, EliteBatch([good]))])
    )
    outcome = runner.search(Turn(0.0, 1.0, reply=reply), DirectLink(coordinator_for(problem, poor, 1)))
    assert len(outcome.warnings) == 2
    assert runner.best.score == good.score


def test_a_state_that_cannot_be_restored_gives_way_to_its_elites(problem, poor):
    settings, start = settings_for(problem), Start(0, None, Migrants.of(poor))
    saved = Runner(problem, settings, start).work_round(Turn(0.0, float("inf"), round=ROUND, last=True)).saved
    saved.engine.values = msgspec.msgpack.encode({"from": "another release"})
    runner = Runner(problem, settings, Start(0, travelled(saved), start.best))
    assert runner.best.score == saved.best.score < poor.score
    assert "goes on from its elites" in runner.work_round(Turn(0.0, 0.0, round=ROUND)).warnings[0]


def test_offspring_reach_the_rest_of_the_team_once(problem, poor, good):
    coordinator = coordinator_for(problem, poor, 12)
    reports = [travelled(Report(island, 0.0, offspring=EliteBatch([good] * island))) for island in range(12)]
    received = coordinator.meet(reports)[9].offspring
    assert [len(batch.open(problem)) for batch in received] == [10, 11, 0, 1, 2, 3, 4]
    assert coordinator.exchange(reports[9]).offspring == []


def test_rules_travel_as_arrow_and_join_the_other_islands_parents(problem, poor):
    settings, coordinator = settings_for(problem), coordinator_for(problem, poor, 2)
    runners = [Runner(problem, settings, Start(island, None, Migrants.of(poor), 2)) for island in range(2)]
    short, planned = Round(50_000, 0, 10**9), Round(0, 50_000, 10**9)
    reports = [travelled(runner.work_round(Turn(0.0, math.inf, round=short)).report) for runner in runners]
    sent = [decode_rules(report.rules) for report in reports]
    reply = travelled(coordinator.meet(reports)[0])
    assert sent[1] and reply.rules == [reports[1].rules]
    saved = runners[0].work_round(Turn(0.0, math.inf, round=planned, last=True, reply=reply)).saved
    pool = saved.engine.open(problem).values["coarse"]["rounds"]["pool"]
    assert pool[-1][0][-1] == sent[1][-1].numbers.tobytes()


def test_of_many_islands_rules_the_best_are_passed_on(problem, poor):
    batches = [encode_rules([Rule(np.zeros(3), Score(0, 0, 100 - island), 0)]) for island in range(29)]
    reports = [Report(island, 0.0, rules=batch) for island, batch in enumerate(batches)]
    (batch,) = coordinator_for(problem, poor, 29).meet(reports)[0].rules
    assert sorted(rule.score.value for rule in decode_rules(batch)) == list(range(72, 79))


@pytest.mark.parametrize("number", [math.nan, math.inf, 1e3])
def test_a_rule_with_a_wild_number_is_refused(number):
    with pytest.raises(ValueError, match="out of range"):
        decode_rules(encode_rules([Rule(np.array([0.0, number]), Score(0, 0, 1), 0)]))
