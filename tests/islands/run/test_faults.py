"""A timed run on Ray, whose actors die or hang."""

import contextlib
import os
import signal

import pytest

from tests.running import (
    DAY,
    all_advance,
    checked_value,
    history,
    long_run,
    moves,
    named,
    needs_proc,
    standing,
)

pytestmark = needs_proc


def test_a_killed_island_and_a_killed_coordinator_restart(tmp_path, shared_cluster):
    run_dir = tmp_path / "run"

    def last_migration():
        return max(
            (event["seconds"] for event in history(run_dir) if event["kind"] == "migration"), default=0
        )

    with long_run(tmp_path, "--address", shared_cluster.address, env=shared_cluster.env) as command:
        all_advance(command, run_dir, 2)
        before = standing(run_dir).value
        for count, victim in enumerate(["IslandActor", "CoordinatorActor"], start=1):
            os.kill(shared_cluster.actors(victim)[0], signal.SIGKILL)
            command.wait_for(lambda count=count: command.stderr.count("it restarts") >= count)
            all_advance(command, run_dir, 2)
        since = standing(run_dir).seconds
        command.wait_for(lambda: last_migration() > since)
        command.stop(signal.SIGTERM)
    assert "the coordinator failed" in command.stderr
    assert checked_value(DAY, tmp_path / "plan.json") <= before


@pytest.mark.drill
def test_a_hung_island_holds_nobody_up_and_one_that_keeps_dying_ends_the_run(tmp_path):
    run_dir = tmp_path / "run"
    with long_run(tmp_path, "--islands", 2, config="[faults]\ntimeout = 5\nretries = 2\n") as command:
        command.wait_for(lambda: len(moves(run_dir)) == 2)
        os.kill(named(command.process.pid, "IslandActor")[0], signal.SIGSTOP)
        seen = set()
        command.wait_for(lambda: seen.add(sum(moves(run_dir).values())) or "no answer for" in command.stderr)
        assert len(seen) > 3
        before = standing(run_dir).value
        while command.process.poll() is None:
            for island in named(command.process.pid, "IslandActor"):
                with contextlib.suppress(ProcessLookupError):
                    os.kill(island, signal.SIGKILL)
        command.ends_with(1)
    assert "failed 3 times in a row" in command.stderr
    assert checked_value(DAY, tmp_path / "plan.json") <= before
