"""The search's mechanisms: how each is switched off, and the instances that it is for."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any, NamedTuple
from unittest.mock import patch

from msgspec.structs import replace

from islands.engines.recipes.builtin import BUILT_IN

Switch = Callable[[], AbstractContextManager[Any]]


class Mechanism(NamedTuple):
    off: Switch
    shape: str
    instances: tuple[str, ...]


def _patched(target: str, stand_in: object) -> Switch:
    return lambda: patch(f"islands.{target}", stand_in)


def _phase(name: str) -> Switch:
    return _patched(f"engines.phases.{name}.suits", staticmethod(lambda *_: False))


def _setting(**fields: object) -> Switch:
    return lambda: patch.dict(
        BUILT_IN, {name: replace(recipe, **fields) for name, recipe in BUILT_IN.items()}
    )


def _moves(*names: str) -> Switch:
    return lambda: patch.dict(
        BUILT_IN,
        {name: replace(each, moves=each.moves | dict.fromkeys(names, 0)) for name, each in BUILT_IN.items()},
    )


def _in(folder: str, ending: str, *names: str) -> tuple[str, ...]:
    return tuple(f"{folder}/{name}.{ending}" for name in names)


_DAYS = (*_in("kitchen", "json", "day-82", "lots-62"), "knopp/industry01.cjs.input", "brandimarte/mk10.fjs")
_RUNS = ("kitchen/lots-62.json", "knopp/industry01.cjs.input", "knopp/industry08.cjs.input")
_RULES = _in("kitchen", "json", "real-40", "real-82")
_FEW_LATE = _in("tardiness", "json", "la21-f15", "la25-f16", "la36-f13", "la38-f15")

MECHANISMS = {
    "evolved rules": Mechanism(
        _phase("rules.RuleRounds"), "1x6", _in("factory", "json", "shop-13", "staffed-2")
    ),
    "gap filling": Mechanism(
        _patched("engines.starts.first.LIGHT", -1),
        "1x6",
        _in("large", "txt:makespan", "dct-long-100-10000-1", "tai_1000_100_1", "dct-short-1000-10000-1"),
    ),
    "lines": Mechanism(
        _phase("lines.LineRounds"), "1x3", _in("setups", "json", "wt_sds_71", "I_100_10_S_1-124_1")
    ),
    "no-wait pieces": Mechanism(
        _phase("no_wait.NoWaitRounds"), "1x3", _in("waits", "json", "ft10-no-wait", "ta031-no-wait")
    ),
    "putting lots back": Mechanism(
        _phase("blocking.BlockingRounds"), "1x3", _in("blocking", "json", "la21-blocking", "ta01-blocking")
    ),
    "beam": Mechanism(_phase("beams.BeamRounds"), "1x6", _in("flowshop", "jsp", "ta051", "ta101")),
    "sweeps": Mechanism(
        _phase("sweeps.SweepRounds"),
        "1x4",
        ("large/tai_100_100_1.txt:makespan", "behnke/behnke56.fjs:makespan"),
    ),
    "job population": Mechanism(
        _phase("population.PopulationRounds"),
        "1x12",
        (*_FEW_LATE, "tardiness/la32-f13.json", "jobshop/ta21.jsp", "jobshop/ta51.jsp"),
    ),
    "deadlines": Mechanism(_phase("deadlines.DeadlineRounds"), "1x12", _FEW_LATE),
    "each day apart": Mechanism(_phase("day_rounds.DayRounds"), "1x70", ("kitchen/real-week.json",)),
    "tabu search": Mechanism(
        _setting(local_search="anneal"), "1x4", ("brandimarte/mk10.fjs:makespan", "jobshop/ta21.jsp:makespan")
    ),
    "adaptive move weights": Mechanism(
        _setting(adaptation=0.0), "1x8", (*_RUNS, "jobshop/ta21.jsp", "factory/staffed-2.json")
    ),
    "threading": Mechanism(_moves("thread"), "1x3", _DAYS),
    "moves of runs": Mechanism(_moves("shift_run", "merge"), "1x8", _RUNS),
    "leapfrog": Mechanism(_moves("leapfrog"), "1x3", _RUNS),
    "moves of turns": Mechanism(_moves("change_turn", "shift_lot"), "1x25", _RULES),
    "surcharges": Mechanism(
        _patched("engines.annealing.annealer.adapt_surcharges", lambda *_: None), "1x25", _RULES[1:]
    ),
}
