"""Evolving the dispatching rule, for as long as that pays."""

import bisect
import math
from typing import NamedTuple

import msgspec
import numpy as np

from decode.chromosome import Score, plain_chromosome
from decode.problem import Array
from islands.engines.phases.rounds import Rounds
from islands.engines.phases.rule_breeding import child_of
from islands.engines.search_state import SearchState
from islands.engines.slices.layout import speed_up
from islands.engines.starts.dispatcher import Dispatcher
from islands.engines.starts.first import USUAL_RULE, promise, rank_as_start

_POOL, _POOL_AN_ISLAND = 10, 2  # the latest rules that are kept
_PARENT_SHARE = 1 / 3
_FIRST_STEP, _LAST_STEP, _HALF_STEP_AGE = 0.55, 0.17, 25  # the age is in pools
_FEWEST_POOLS = 3
_LATER_GAIN = 0.04  # about what a search that is short of time gains from twice as much
_ANNEALING_FORGETS, _OTHERS_FORGET = (
    100_000,
    3000,
)  # work an operation, after which half a start's lead is left
_SURE_SHARE = 0.6
_HOPELESS = 1.05  # x the cost of the best schedule before any rule


class Rule(NamedTuple):
    """`age` counts the rules that were tried before it, on all islands."""

    numbers: Array
    score: Score
    age: int


class Evolution(msgspec.Struct):
    age: int = 0
    rival: float = math.inf  # the cost of the best schedule before any rule
    superseded: bool = False
    speed_up: int = 0  # of the annealing that follows, by slices
    ages: list[int] = []
    levels: list[float] = []  # the parents' mean cost at those ages


class RuleRounds(Rounds):
    """A round is one rule. Its parents are the best of the latest ones, this island's or another's.

    Old rules make way whatever their score, since one schedule's score is partly luck.
    """

    name = "rules"
    suits_earliness = True
    share = 0.35
    settles_outline = False

    _evolution: Evolution
    _pool: list[Rule]

    def __init__(self, state: SearchState, index: int) -> None:
        super().__init__(state, index)
        self._dispatcher, self._genes = Dispatcher(state), plain_chromosome(state.problem)
        # The first rules are often worse than the usual one, which says nothing of where they lead.
        is_a_rule = self.best.operator == USUAL_RULE
        self._evolution = Evolution(rival=math.inf if is_a_rule else promise(state.problem, self.best.score))
        self._pool = []
        self._unsent: list[Rule] = []

    @staticmethod
    def suits(state: SearchState, remaining: int) -> bool:
        return True

    def step(self, work: int, remaining: int) -> None:
        state, tally, began = self.state, self.tally, self.state.work
        rng = state.random()
        self._evolution.speed_up = self._evolution.speed_up or speed_up(state, remaining)
        while state.work - began < work and not tally.done:
            self._try_rule(rng)
            spent = state.work - began
            tally.done = not self._pays(tally.work + spent, remaining - spent)

    def expect_no_use(self) -> None:
        """A later method will make its own outline, so a rule is only for an early result."""
        self._evolution.superseded = True

    def take_rules(self) -> list[Rule]:
        rules, self._unsent = self._unsent, []
        return rules

    def add_rules(self, rules: list[Rule]) -> None:
        for rule in rules:
            if len(rule.numbers) == self._dispatcher.length:
                self._admit(rule)

    @property
    def _size(self) -> int:
        return _POOL + _POOL_AN_ISLAND * self.state.team

    def _try_rule(self, rng: np.random.Generator) -> None:
        state, age, recipe = self.state, self._evolution.age, self.state.recipe
        parents = [rule.numbers for rule in self._parents()] if age >= self._size else []
        step = max(_LAST_STEP, _FIRST_STEP / math.sqrt(1 + 3 * age / (_HALF_STEP_AGE * self._size)))
        numbers, operator = child_of(
            np.array(parents or [np.zeros(self._dispatcher.length)]),
            recipe.rule_crossovers,
            recipe.rule_mutations,
            step,
            rng,
        )
        rule = Rule(numbers, self._dispatcher.schedule(numbers, self._genes), age)
        # The annealing goes on from the best, so a poor outline must not win by a smaller breach.
        if rank_as_start(state.problem, rule.score) < rank_as_start(state.problem, self.best.score):
            state.elite(self._genes, rule.score, operator)
        self.tally.rounds += 1
        self._admit(rule)
        self._unsent = [*self._unsent, rule][-self._size :]

    def _admit(self, rule: Rule) -> None:
        evolution = self._evolution
        self._pool, evolution.age = [*self._pool, rule][-self._size :], max(evolution.age, rule.age) + 1
        if len(self._pool) == self._size and evolution.age >= 1.1 * max(evolution.ages, default=0):
            evolution.ages.append(evolution.age)
            evolution.levels.append(float(np.mean([self._cost(parent) for parent in self._parents()])))

    def _parents(self) -> list[Rule]:
        return sorted(self._pool, key=self._cost)[: math.ceil(_PARENT_SHARE * len(self._pool))]

    def _cost(self, rule: Rule) -> float:
        return promise(self.state.problem, rule.score)

    def _pays(self, spent: int, remaining: int) -> bool:
        """Whether doubling the rules tried has lately gained more than what follows would from that work."""
        evolution, most = self._evolution, self.share * (spent + remaining)
        if spent >= most or evolution.age < _FEWEST_POOLS * self._size or len(evolution.levels) < 2:
            return spent < most
        early = max(bisect.bisect_right(evolution.ages, evolution.age // 4), 1)
        now = np.mean(evolution.levels[-3:])
        gain = (np.mean(evolution.levels[max(0, early - 3) : early]) - now) / 2
        if self._cost(self._parents()[0]) - 3 * max(gain, 0) > _HOPELESS * evolution.rival:
            return False
        forgets = _OTHERS_FORGET if evolution.superseded else _ANNEALING_FORGETS / evolution.speed_up
        lasting = 1 / (1 + remaining / self.state.size / forgets)
        # Gains come in steps, so the more of them lasts, the longer it takes to be sure that they are over.
        return bool(
            spent < _SURE_SHARE * lasting * most or lasting * gain > _LATER_GAIN * now * spent / remaining
        )
