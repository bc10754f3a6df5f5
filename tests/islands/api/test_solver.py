import http.server
import importlib
import socket
import subprocess
import sys
import threading

import pytest

from islands.api.solver import solve
from islands.formats import read
from islands.model.checker import check
from islands.model.errors import InputError, IslandsError
from islands.model.instance import Instance, Job, Machine, Operation
from islands.run import finishing
from tests.random_instances import random_instance
from tests.running import DAY, ROOT, SMALL_DAY, without_ray


def test_the_result_is_checked_and_accounted_for():
    instance = read(SMALL_DAY)
    result = solve(instance, epochs=1, islands=1, seed=3)
    verdict, history = check(instance, result.schedule), result.statistics.history
    assert (result.value, result.feasible) == (verdict.value, True)
    assert result.lower_bound <= result.value == history[-1].value < history[0].value
    (island,) = result.statistics.islands
    assert island.moves > 0
    assert island.search_seconds > 0


def test_a_proof_of_optimality_ends_the_run():
    instance = Instance([Machine("bench")], [Job("soup", [Operation({"bench": 4}), Operation({"bench": 3})])])
    result = solve(instance, time_limit="2d")
    assert result.value == result.lower_bound == 7


@pytest.mark.parametrize("objective", ["flow_time", "makespan", "tardiness"])
@pytest.mark.parametrize("seed", range(4))
def test_any_limit_gives_a_schedule_that_says_what_it_breaks(objective, seed):
    instance = random_instance(seed, tight=True)
    result = solve(instance, time_limit=[0.001, 0.2][seed % 2], objective=objective)
    verdict = check(instance, result.schedule)
    assert (result.schedule.objective, result.value) == (objective, verdict.value)
    assert result.feasible == verdict.feasible == (not result.schedule.violations)


def test_a_start_is_never_lost():
    instance = read(DAY)
    start = solve(instance, epochs=1, islands=1)
    assert solve(instance, time_limit=0.001, start_from=start.schedule).value <= start.value


def test_a_schedule_that_the_checker_refuses_is_not_returned(monkeypatch):
    honest = finishing.to_schedule

    def faulty(*arguments):
        schedule = honest(*arguments)
        schedule.operations[0].end += 1
        return schedule

    monkeypatch.setattr(finishing, "to_schedule", faulty)
    with pytest.raises(IslandsError, match="the checker refused"):
        solve(read(SMALL_DAY), time_limit=0.001)


@pytest.mark.parametrize(
    "arguments",
    [
        {"time_limit": 0},
        {"epochs": 1.5},
        {"islands": 0},
        {"islands": 10_000},
        {"seed": -1},
        {"objective": "speed"},
        {"recipes": []},
        {"recipes": ["no-such"]},
        {"config": {"migration": {"topology": "star"}}},
        {"address": "no port"},
    ],
)
def test_bad_arguments(arguments):
    with pytest.raises(InputError):
        solve(read(SMALL_DAY), **arguments)


def test_one_island_does_not_import_ray():
    program = f"""
import sys
from islands.formats import read
from islands.api.solver import solve
solve(read({str(SMALL_DAY)!r}), epochs=1, islands=1)
sys.exit("ray" in sys.modules)"""
    subprocess.run([sys.executable, "-c", program], check=True, cwd=ROOT)


def test_every_named_recipe_gets_an_island_however_few_the_cores(monkeypatch):
    monkeypatch.setattr("islands.control.machine.usable_cores", lambda: 2)
    names = ["ga1", "ga2", "ils1", "ils2"]
    with without_ray():
        result = solve(read(SMALL_DAY), epochs=1, recipes=names)
    assert [island.recipe for island in result.statistics.islands] == names


def test_an_address_where_something_else_answers_is_bad_input():
    with http.server.HTTPServer(("127.0.0.1", 0), http.server.BaseHTTPRequestHandler) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        with pytest.raises(InputError, match="not Ray's head"):
            solve(read(SMALL_DAY), address=f"127.0.0.1:{server.server_port}")


def test_an_address_where_nothing_listens_is_bad_input():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="nothing answers"):
            solve(read(SMALL_DAY), address=f"127.0.0.1:{reserved.getsockname()[1]}")


def test_if_ray_cannot_start_the_search_goes_on_without_it(monkeypatch):
    importlib.import_module("ray")  # or the search might end before the attempt does
    monkeypatch.setattr(sys, "executable", "false")
    with pytest.warns(RuntimeWarning, match="Ray did not start"):
        result = solve(read(SMALL_DAY), epochs=1, islands=2)
    assert all(island.moves for island in result.statistics.islands)
