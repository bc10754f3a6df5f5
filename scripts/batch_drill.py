"""Solve many small instances from a bucket to a bucket in shards, with kills, 503 answers and repeats.

    python scripts/batch_drill.py [--instances 200] [--shards 4] [--seed 0]

The store is a real S3 server, SeaweedFS's `weed`, behind a proxy that refuses some requests. The drill fails
unless every instance ends with one valid schedule, and none is uploaded again once it is finished. Nothing
leaves the network namespace that it makes. It needs root and the `test` extra.
"""

import argparse
import contextlib
import json
import os
import random
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import islands
from islands.engines.compilation import compile_kernels
from islands.storage.store import open_store
from tests.bridged_hosts import isolate
from tests.faulty_s3 import NO_LOOK_UP
from tests.random_instances import plain_shop
from tests.running import Command, call, wait_for

STORE_PORT, PROXY_PORT = 8333, 8334
REFUSED_SHARE, KILLS_A_SHARD = 0.05, 2
SEEN: Counter[str] = Counter()
FINISHED: Counter[str] = Counter()


def uri(name: str, port: int = STORE_PORT) -> str:
    return f"s3://plans/{name}?endpoint_override=127.0.0.1:{port}&scheme=http&region=us-east-1"


class Proxy(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def forward(self) -> None:
        body = self._body()
        SEEN["requests"] += 1
        if random.random() < REFUSED_SHARE:
            SEEN["503 answers"] += 1
            refusal = b"<Error><Code>SlowDown</Code><Message>busy</Message></Error>"
            self._answer(503, [("Content-Length", str(len(refusal)))], refusal)
            return
        with contextlib.closing(HTTPConnection("127.0.0.1", STORE_PORT)) as store:
            headers = {
                key: value for key, value in self.headers.items() if key.lower() != "transfer-encoding"
            }
            store.request(self.command, self.path, body, headers)
            answer = store.getresponse()
            data = answer.read()
        if self.command == "PUT" and answer.status == 200 and b'"state":"solved"' in body:
            FINISHED[self.path.rpartition("/")[2].rpartition("-")[2]] += 1
        kept = [pair for pair in answer.getheaders() if pair[0].lower() != "transfer-encoding"]
        length = [] if answer.getheader("Content-Length") else [("Content-Length", str(len(data)))]
        self._answer(answer.status, kept + length, data)

    do_GET = do_PUT = do_POST = do_HEAD = do_DELETE = forward

    def _body(self) -> bytes:
        if "chunked" not in self.headers.get("Transfer-Encoding", ""):
            return self.rfile.read(int(self.headers.get("Content-Length", 0)))
        chunks = []
        while size := int(self.rfile.readline(), 16):
            chunks.append(self.rfile.read(size + 2)[:-2])
        self.rfile.readline()
        return b"".join(chunks)

    def _answer(self, status: int, headers: list[tuple[str, str]], data: bytes) -> None:
        with contextlib.suppress(OSError):  # its client may just have been killed
            self.send_response_only(status)
            for key, value in headers:
                self.send_header(key, value)
            self.end_headers()
            self.wfile.write(b"" if self.command == "HEAD" else data)

    def log_message(self, *_: Any) -> None:
        pass


def start_store(folder: Path) -> None:
    server = [
        "weed",
        "server",
        "-s3",
        "-ip=127.0.0.1",
        f"-dir={folder}",
        "-master.volumeSizeLimitMB=64",
        "-volume.max=50",
    ]
    subprocess.Popen(server, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    def takes_a_file() -> bool:
        with contextlib.suppress(OSError):
            store = open_store(uri("first") + "&allow_bucket_creation=true")
            store.create()
            store.write("file", b"content")
            return True
        return False

    wait_for(takes_a_file)
    proxy = ThreadingHTTPServer(("127.0.0.1", PROXY_PORT), Proxy)
    proxy.handle_error = lambda *_: None
    threading.Thread(target=proxy.serve_forever, daemon=True).start()


def run_shard(folder: Path, number: int, shards: int, rng: random.Random) -> None:
    """As a batch service would: until it ends with status 0, and then once more."""
    batch = ["batch", uri("days/", PROXY_PORT), "--out", uri("out", PROXY_PORT), "--shard", f"auto/{shards}"]
    kills, successes = KILLS_A_SHARD, 0
    for _ in range(10):
        env = {"AWS_BATCH_JOB_ARRAY_INDEX": str(number), "SLURM_CPUS_PER_TASK": "1"}
        with Command(folder, *batch, "--islands", 1, "--time-limit", 0.2, env=env) as job:
            if kills:
                more = rng.randint(2, 12)
                wait_for(
                    lambda job=job, more=more: (
                        job.process.poll() is not None or job.stderr.count(": solved") >= more
                    )
                )
                time.sleep(rng.random() / 2)
                job.process.send_signal(sent := rng.choice([signal.SIGKILL, signal.SIGKILL, signal.SIGTERM]))
                SEEN[sent.name] += 1
                kills -= 1
            status = job.process.wait()
        if status in (2, 3) or "Traceback" in job.stderr:
            break
        if (successes := successes + (status == 0)) == 2:
            SEEN["shards done"] += 1
            return
    print(f"shard {number} gave up with status {status}:\n{job.stderr[-2000:]}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    for name, default in (("instances", 200), ("shards", 4), ("seed", 0)):
        parser.add_argument(f"--{name}", type=int, default=default)
    asked = parser.parse_args()
    isolate(["weed"], "seaweedfs from conda-forge")
    os.environ.update(NO_LOOK_UP)
    compile_kernels()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        start_store(folder := Path(scratch))
        shops = [plain_shop(asked.seed + at, jobs=6, steps=3) for at in range(asked.instances)]
        for at, shop in enumerate(shops):
            islands.write_instance(shop, uri(f"days/{at}.json"))
        shards = [
            threading.Thread(
                target=run_shard, args=(folder, at, asked.shards, random.Random(asked.seed + at))
            )
            for at in range(asked.shards)
        ]
        for shard in shards:
            shard.start()
        for shard in shards:
            shard.join()
        plans = [islands.read_schedule(uri(f"out/{at}.schedule.json"), shop) for at, shop in enumerate(shops)]
        valid = sum(islands.check(*pair).feasible for pair in zip(shops, plans, strict=True))
        states = json.loads(call("status", uri("out"), "--json").stdout)["instances"]
    uploads = sum(FINISHED.values())
    print(
        f"{valid} valid schedules, {uploads} uploads of a finished one, {states['solved']} in the summaries"
    )
    print(dict(SEEN))
    sys.exit(
        {valid, uploads, len(FINISHED), states["solved"]} != {asked.instances}
        or SEEN["shards done"] != asked.shards
    )


if __name__ == "__main__":
    main()
