"""A real Ray cluster of several nodes, all on loopback and with no disk in common.

Each node is a process of its own, kept private in the same way as the product's embedded Ray.
"""

import json
import os
import subprocess
import sys
import threading

from decode.cache import cache_root
from islands.cluster import head
from tests.running import ROOT, named

STORE_BYTES = 100 << 20
# Ray's defaults take a quarter of a minute to call a node dead. These may do so to one that is only busy.
PROMPT_HEALTH_CHECKS = {"RAY_health_check_period_ms": "300", "RAY_health_check_initial_delay_ms": "300"}


class LoopbackCluster:
    def __init__(self, home, head_cpus, settings=None):
        self.nodes, self._settings = [], settings or {}
        self.head, contact = self._start("islands.cluster.head", head_cpus, STORE_BYTES)
        self.address = contact["address"]
        self.env = {**head.LOOPBACK_SETTINGS, "RAY_AUTH_TOKEN": contact["token"], "HOME": str(home)}

    def add_node(self, cpus, **env):
        return self._start("tests.loopback_cluster", cpus, self.address, **{**self.env, **env})[0]

    def actors(self, title):
        return [pid for node in self.nodes for pid in named(node.pid, title)]

    def kill(self, node):
        """Its processes get SIGKILL, with no word to the cluster."""
        node.stdin.close()
        node.wait()
        node.stdout.close()
        self.nodes.remove(node)

    def close(self):
        for node in reversed(self.nodes):
            self.kill(node)

    def _start(self, module, *arguments, **env):
        inherited = {"PYTHONPATH": str(ROOT), "ISLANDS_CACHE_DIR": str(cache_root()), **self._settings}
        node = subprocess.Popen(
            [sys.executable, "-P", "-m", module, *map(str, arguments)],
            env={**os.environ, **inherited, **env},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self.nodes.append(node)
        return node, json.loads(node.stdout.readline())


def _serve_as_worker_node(cpus, address):
    folder, token = head._private_folder(), os.environ["RAY_AUTH_TOKEN"]
    try:
        head._adopt_orphans()
        threading.Thread(target=head._watch_parent, args=(folder,), daemon=True).start()
        head._isolate(folder)
        os.environ["RAY_AUTH_TOKEN"] = token
        os.environ["PYTHONPATH"] = os.environ.get("WORKERS_PYTHONPATH", str(ROOT))
        from ray._private.node import Node
        from ray._private.parameter import RayParams

        parameters = RayParams(
            gcs_address=address,
            num_cpus=cpus,
            num_gpus=0,
            object_store_memory=STORE_BYTES,
            temp_dir=str(folder),
            include_log_monitor=False,
        )
        node = Node(parameters, head=False, shutdown_at_exit=False, spawn_reaper=True)
        print(json.dumps({"node": node.node_id}), flush=True)
        threading.Event().wait()
    finally:
        head._vanish(folder)


if __name__ == "__main__":
    _serve_as_worker_node(int(sys.argv[1]), sys.argv[2])
