"""Put one run on several loopback nodes and a local S3 server through random faults, and check what is kept.

    python scripts/drill.py [INSTANCE] [--minutes 15] [--seed 0]

It fails if the stored best ever gets worse, if one fault costs more than 15 s of search, or if the run does
not end with status 0 and a valid schedule. It needs the `test` extra, and Linux.
"""

import argparse
import contextlib
import os
import random
import signal
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from islands.engines.compilation import compile_kernels
from islands.formats import json_schedule
from islands.storage.manifest import RunStatus
from islands.storage.run_directory import BEST, RunDirectory
from tests.faulty_s3 import NO_LOOK_UP, FaultyS3
from tests.loopback_cluster import LoopbackCluster
from tests.running import DAY, Command, checked_value, descendants, wait_for

MOST_LOST_SECONDS = 15.0
QUIET_SECONDS = 30.0  # of the run's budget, left free of new faults so that none outlasts the run
WORKERS = 2


class Watch:
    """Reads the store as an operator would, past all of its faults."""

    def __init__(self, uri: str) -> None:
        self.directory = RunDirectory(uri)
        self.status: RunStatus | None = None
        self.complaints: list[str] = []
        self.longest_stall = 0.0
        self._scores: dict[str, tuple[bool, int]] = {}
        self._searched: dict[int, float] = {}
        self._advanced_at = 0.0

    def keep_looking(self, over: threading.Event) -> None:
        while not over.wait(1.0):
            try:
                self.look()
            except Exception as error:
                self.complaints.append(f"the run directory could not be read: {error!r}")

    def look(self) -> None:
        if not (status := self.directory.read_status()):
            return
        self._compare("status", status.feasible, status.value)
        with contextlib.suppress(ValueError):  # it seems cut short if it is replaced while it is read
            best = json_schedule.decode(self.directory.store.read(BEST) or b"", BEST)
            self._compare(BEST, best.feasible, best.value)
        # A stall is budget that was spent between two checkpoints while no island searched.
        searched = {island.island: island.search_seconds for island in status.islands}
        gained = max((now - self._searched.get(island, 0.0) for island, now in searched.items()), default=0.0)
        if self.status:
            self.longest_stall = max(
                self.longest_stall, status.seconds - self._advanced_at - max(gained, 0.0)
            )
        if gained > 0 or not self.status:
            self._advanced_at = status.seconds
        self.status, self._searched = status, searched

    def await_checkpoint(self, driver: Command) -> None:
        since = time.time()
        wait_for(lambda: driver.process.poll() is not None or (self.status and self.status.updated > since))

    def _compare(self, name: str, feasible: bool, value: int) -> None:
        score = (not feasible, value)
        if score > self._scores.get(name, score):
            self.complaints.append(f"{name} got worse: {self._scores[name][1]} became {value}")
        self._scores[name] = score


class Drill:
    def __init__(self, source: Path, seconds: float, rng: random.Random, stack: contextlib.ExitStack) -> None:
        self.folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        self.s3 = stack.enter_context(contextlib.closing(FaultyS3()))
        self.cluster = stack.enter_context(contextlib.closing(LoopbackCluster(self.folder, head_cpus=0)))
        self.workers = [self.cluster.add_node(1) for _ in range(WORKERS)]
        self.watch = Watch(self.s3.uri("drill", direct=True))
        self.longest_loss = 0.0
        self._source, self._seconds, self._rng, self._stack = source, seconds, rng, stack
        self.driver = self._start_driver()

    def kill_a_node(self) -> None:
        self.cluster.kill(self.workers.pop(self._rng.randrange(WORKERS)))
        self.workers.append(self.cluster.add_node(1))

    def kill_every_node(self) -> None:
        for worker in self.workers:
            self.cluster.kill(worker)
        self._pause()
        self.workers = [self.cluster.add_node(1) for _ in range(WORKERS)]

    def freeze_a_node(self) -> None:
        with _frozen(list(descendants(self._rng.choice(self.workers).pid))):
            self._pause()

    def kill_the_driver(self) -> None:
        self.driver.process.kill()
        self.driver.process.wait()
        self._replace_driver()

    def freeze_the_driver(self) -> None:
        """For so long that a successor takes over. On waking it must give up, and write nothing."""
        old = self.driver
        with _frozen([old.process.pid]):
            self._replace_driver()
        status = old.process.wait(120)
        if status != 1 or (self.folder / "plan.json").exists():
            self.watch.complaints.append(
                f"a replaced driver wrote its outputs, or ended with status {status}"
            )

    def refuse_requests(self) -> None:
        self.s3.busy = True
        self._pause()
        self.s3.busy = False

    def change_the_latency(self) -> None:
        self.s3.latency = 0.0 if self.s3.latency else 0.2

    def run(self) -> Counter[str]:
        faults = [self.kill_a_node, self.kill_every_node, self.freeze_a_node, self.kill_the_driver]
        faults += [self.freeze_the_driver, self.refuse_requests, self.change_the_latency]
        done: Counter[str] = Counter()
        self.watch.await_checkpoint(self.driver)
        while True:
            for fault in self._rng.sample(faults, len(faults)):
                self._pause()
                status = self.watch.status
                if self.driver.process.poll() is not None or status.seconds > self._seconds - QUIET_SECONDS:
                    return done
                name = fault.__name__.replace("_", " ")
                standing = f"best {status.value}, longest stall {self.watch.longest_stall:.1f} s"
                print(f"{status.seconds:6.0f} s, {standing}: {name}", flush=True)
                done[name] += 1
                fault()

    def _replace_driver(self) -> None:
        """What the old one searched after its last stored checkpoint is lost."""
        stopped_at, status = time.time(), self.watch.directory.read_status()
        self.longest_loss = max(self.longest_loss, stopped_at - status.updated)
        self.driver = self._start_driver()
        self.watch.await_checkpoint(self.driver)

    def _start_driver(self) -> Command:
        options = ["--time-limit", self._seconds, "--address", self.cluster.address, "--islands", WORKERS]
        options += ["--run-dir", self.s3.uri("drill"), "-o", "plan.json"]
        command = Command(self.folder, "solve", self._source, *options, env=self.cluster.env)
        return self._stack.enter_context(command)

    def _pause(self) -> None:
        time.sleep(self._rng.uniform(4, 10))


@contextlib.contextmanager
def _frozen(processes: list[int]) -> Iterator[None]:
    def send(number: int) -> None:
        for process in processes:
            with contextlib.suppress(ProcessLookupError):
                os.kill(process, number)

    send(signal.SIGSTOP)
    try:
        yield
    finally:
        send(signal.SIGCONT)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("instance", nargs="?", type=Path, default=DAY)
    parser.add_argument("--minutes", type=float, default=15, help="the run's time limit")
    parser.add_argument("--seed", type=int, default=0)
    asked = parser.parse_args()
    os.environ.update(NO_LOOK_UP)
    compile_kernels()
    with contextlib.ExitStack() as stack:
        drill = Drill(asked.instance.absolute(), 60 * asked.minutes, random.Random(asked.seed), stack)
        watch, over = drill.watch, threading.Event()
        watcher = threading.Thread(target=watch.keep_looking, args=(over,), daemon=True)
        watcher.start()
        stack.callback(over.set)
        done = drill.run()
        drill.driver.ends_with(0)
        over.set()
        watcher.join()
        watch.look()
        value = checked_value(asked.instance, drill.folder / "plan.json")
    print(f"{done.total()} faults: {', '.join(f'{name} {count}' for name, count in sorted(done.items()))}")
    print(f"Most search lost with a driver: {drill.longest_loss:.1f} s")
    print(f"Longest stall: {watch.longest_stall:.1f} s")
    if max(drill.longest_loss, watch.longest_stall) > MOST_LOST_SECONDS:
        watch.complaints.append(f"more than {MOST_LOST_SECONDS:.0f} s of search was lost at a time")
    if (watch.status.ending, watch.status.value) != ("time", value):
        watch.complaints.append(f"the plan has the value {value}, but the store says {watch.status}")
    if watch.complaints:
        sys.exit("FAILED: " + "; ".join(watch.complaints))
    print(
        f"The stored best never got worse, and the run ended with status 0 and a valid schedule of {value}."
    )


if __name__ == "__main__":
    main()
