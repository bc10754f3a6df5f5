"""Solve on a head and three workers that are hosts of their own, over a slow network that loses packets.

    python scripts/network_drill.py INSTANCE [--seconds 90] [--delay 20] [--loss 1] [--partition 30]

One worker is cut off for a while. The same seeds are also run on loopback. The drill fails unless every run
ends with status 0 and a valid schedule, and the mean value over the network is within the seeds' spread of
that on loopback. Nothing leaves the network namespaces that it makes. It needs root and the `test` extra.
"""

import argparse
import os
import secrets
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import mean

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from decode.cache import cache_root
from islands.engines.compilation import compile_kernels
from islands.storage.run_directory import RunDirectory
from tests.bridged_hosts import Host, isolate
from tests.running import ROOT, Command, checked_value

WORKERS, PORT, STORE_BYTES = 3, 6379, 200 << 20


class Cluster:
    """Started with `ray start`, as an operator would."""

    def __init__(self, folder: Path, delay: float, loss: float) -> None:
        (private := folder / "ray").mkdir()
        # Without this file in its home, Ray asks the cloud metadata addresses which provider it runs on.
        (folder / "ray_bootstrap_config.yaml").write_text("provider: {type: local}\n")
        self.env = {
            "HOME": str(folder),
            "PYTHONPATH": str(ROOT),
            "ISLANDS_CACHE_DIR": str(cache_root()),
            "RAY_AUTH_MODE": "token",
            "RAY_AUTH_TOKEN": secrets.token_hex(32),
            "RAY_USAGE_STATS_ENABLED": "0",
            "RAY_worker_niceness": "0",  # the hosts share this machine's cores with the driver
        }
        self.head, *self.workers = (Host(number, private, delay, loss) for number in range(1 + WORKERS))
        self.address = f"{self.head.address}:{PORT}"
        self._start(
            self.head, 0, "--head", f"--port={PORT}", f"--temp-dir={private}", "--include-dashboard=false"
        )
        self._nodes = {worker: self._join(worker) for worker in self.workers}

    def mend(self) -> None:
        """Ray ends a node that it has given up for dead, and an operator's service starts it again."""
        for worker, node in self._nodes.items():
            if node.poll() is not None:
                self._nodes[worker] = self._join(worker)

    def _join(self, worker: Host) -> subprocess.Popen[bytes]:
        return self._start(worker, 1, f"--address={self.address}")

    def _start(self, host: Host, cpus: int, *options: str) -> subprocess.Popen[bytes]:
        ray = [sys.executable, "-m", "ray.scripts.scripts", "start", "--block", *options]
        ray += [
            f"--node-ip-address={host.address}",
            f"--num-cpus={cpus}",
            f"--object-store-memory={STORE_BYTES}",
        ]
        environment = os.environ | self.env | {"PYTHONUNBUFFERED": "1"}
        log = Path(self.env["HOME"], f"{host.address}.log")
        with log.open("w") as output:
            node = subprocess.Popen([*host.enter, *ray], env=environment, stdout=output, stderr=output)
        while "Ray runtime started" not in log.read_text():
            if node.poll() is not None:
                sys.exit(f"Ray did not start on {host.address}:\n{log.read_text()}")
            time.sleep(0.2)
        return node


def solve(asked: argparse.Namespace, folder: Path, seed: int, cluster: Cluster | None) -> int:
    name = f"{'network' if cluster else 'loopback'}-{seed}"
    options = ["--time-limit", asked.seconds, "--islands", WORKERS, "--seed", seed]
    options += ["--run-dir", name, "-o", f"{name}.json", *(["--address", cluster.address] if cluster else [])]
    where = {"env": cluster.env, "before": cluster.head.enter} if cluster else {}
    with Command(folder, "solve", asked.instance, *options, **where) as driver:
        if cluster and asked.partition:
            time.sleep((asked.seconds - asked.partition) / 2)
            (worker := cluster.workers[seed % WORKERS]).cut_off()
            time.sleep(asked.partition)
            worker.reconnect()
        while cluster and driver.process.poll() is None:
            cluster.mend()
            time.sleep(1)
        driver.ends_with(0)
    value, status = (
        checked_value(asked.instance, folder / f"{name}.json"),
        RunDirectory(folder / name).read_status(),
    )
    searched = ", ".join(f"{each.search_seconds:.0f} + {each.other_seconds:.0f}" for each in status.islands)
    print(
        f"{name}: {value} after {status.seconds:.0f} s; seconds of search + waiting: {searched}", flush=True
    )
    print(*(f"  {line}\n" for line in driver.stderr.splitlines() if "warning" in line), sep="", end="")
    # The driver searches by itself if it must, so a valid schedule does not show that the network works.
    if sum(each.search_seconds > asked.seconds / 2 for each in status.islands) < WORKERS - 1:
        sys.exit("FAILED: the workers that were not cut off did not search for half of the run")
    return value


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("instance", type=lambda text: Path(text).absolute())
    parser.add_argument("--seconds", type=float, default=90, help="each run's time limit")
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--delay", type=float, default=20, help="milliseconds from one host to another")
    parser.add_argument("--loss", type=float, default=1, help="percent of packets")
    parser.add_argument("--partition", type=float, default=30, help="seconds for which a worker is cut off")
    asked = parser.parse_args()
    compile_kernels()
    isolate()
    with tempfile.TemporaryDirectory() as name:
        folder, seeds = Path(name), range(asked.seeds)
        near = [solve(asked, folder, seed, None) for seed in seeds]
        cluster = Cluster(folder, asked.delay, asked.loss)
        far = [solve(asked, folder, seed, cluster) for seed in seeds]
    spread = max(max(values) - min(values) for values in (near, far))
    print(
        f"Mean {mean(far):.0f} over the network and {mean(near):.0f} on loopback; seeds differ by {spread}."
    )
    if mean(far) > mean(near) + spread:
        sys.exit("FAILED: the network costs more than the seeds' spread")


if __name__ == "__main__":
    main()
