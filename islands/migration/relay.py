"""Passing what islands have just bred on to the others of their teams."""

import math
from typing import Generic, TypeVar

from decode.problem import Problem
from islands.engines.phases.rules import Rule
from islands.engines.starts.first import promise
from islands.migration.rule_wire import decode_rules, encode_rules
from islands.migration.topology import LARGEST_TEAM, team_of

RULE_SOURCES = 64

Batch = TypeVar("Batch")


class Relay(Generic[Batch]):
    """Only an island's latest batch is kept, and each other island gets it once."""

    def __init__(self, largest_team: int = LARGEST_TEAM) -> None:
        self._largest_team = largest_team
        self._latest: dict[int, Batch] = {}
        self._delivered: dict[tuple[int, int], Batch] = {}

    def post(self, island: int, batch: Batch) -> None:
        self._latest[island] = batch

    def collect(self, island: int, count: int) -> list[Batch]:
        batches = []
        for source in team_of(island, count, self._largest_team):
            if (batch := self._latest.get(source)) and batch is not self._delivered.get((island, source)):
                batches.append(batch)
                self._delivered[island, source] = batch
        return batches


class RuleRelay:
    """An island gets as many rules as its team makes, but the best of many more islands' rules."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._relay = problem, Relay[list[tuple[float, Rule]]](RULE_SOURCES)

    def post(self, island: int, batch: bytes) -> None:
        """Raises ValueError if it is garbled."""
        self._relay.post(island, [(promise(self._problem, rule.score), rule) for rule in decode_rules(batch)])

    def collect(self, island: int, count: int) -> list[bytes]:
        rules = [entry for batch in self._relay.collect(island, count) for entry in batch]
        if count > LARGEST_TEAM:
            wanted = math.ceil(len(rules) * (LARGEST_TEAM - 1) / (min(count, RULE_SOURCES) - 1))
            rules = sorted(rules, key=lambda entry: entry[0])[:wanted][::-1]  # the last stay longest
        return [encode_rules([rule for _, rule in rules])] if rules else []
