"""Run `examples/slurm.sh` under a real Slurm: a job that is warned of its end must be requeued and resume.

    python scripts/slurm_drill.py [--nodes 1]

All of Slurm's nodes are on this machine, and nothing leaves the network namespace that the drill makes. It
needs root, the `test` extra, and Debian's slurmctld, slurmd, slurm-client and munge.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from decode.cache import cache_root
from islands.engines.compilation import compile_kernels
from tests.bridged_hosts import isolate
from tests.running import DAY, ROOT, call, checked_value, moves, wait_for

SETTINGS = """ClusterName=drill
SlurmctldHost=drill
SlurmUser=root
AuthInfo=socket={folder}/munge,cred_expire=5
StateSaveLocation={folder}
SlurmdSpoolDir={folder}/spool-%n
SlurmctldPidFile={folder}/controller.pid
SlurmdPidFile={folder}/%n.pid
ProctrackType=proctrack/linuxproc
MpiDefault=none
SelectType=select/cons_tres
KillWait=5
SlurmdParameters=config_overrides
NodeName=n[1-2] NodeHostname=drill NodeAddr=10.77.0.1 Port=[7001-7002] CPUs=1
PartitionName=all Nodes=ALL Default=YES State=UP
"""


def slurm(*command: object) -> str:
    return subprocess.run(list(map(str, command)), capture_output=True, text=True).stdout.strip()


def start_slurm(folder: Path) -> None:
    # Slurm and Ray look for an address besides loopback. This one leads nowhere.
    (folder / "hosts").write_text("127.0.0.1 localhost\n10.77.0.1 drill\n")
    own_address = (
        f"hostname drill; mount --bind {folder}/hosts /etc/hosts; ip address add 10.77.0.1/24 dev switch"
    )
    subprocess.run(["sh", "-ec", own_address], check=True)
    (folder / "slurm.conf").write_text(SETTINGS.format(folder=folder))
    (folder / "key").write_bytes(os.urandom(128))
    # Without this file in its home, Ray asks the cloud metadata addresses which provider it runs on.
    (folder / "ray_bootstrap_config.yaml").write_text("provider: {type: local}\n")
    os.environ.update(
        ISLANDS_CACHE_DIR=str(cache_root()),
        HOME=str(folder),
        SLURM_CONF=str(folder / "slurm.conf"),
        PATH=f"{Path(sys.executable).parent}:{os.environ['PATH']}",
    )
    files = [f"--{name}-file={folder / name}" for name in ("key", "pid", "seed")]
    with (folder / "daemons.log").open("w") as log:
        subprocess.Popen(
            ["munged", "--foreground", "--force", f"--socket={folder}/munge", *files], stderr=log
        )
        wait_for((folder / "munge").exists)
        for daemon in (["slurmctld"], ["slurmd", "-N", "n1"], ["slurmd", "-N", "n2"]):
            subprocess.Popen([*daemon, "-D"], stdout=log, stderr=log)
    wait_for(lambda: slurm("sinfo", "--noheader", "--format=%D %t") == "2 idle", patience=30)


def drill(folder: Path, nodes: int) -> None:
    start_slurm(folder)
    run_dir, plan = folder / "run", folder / "plan.json"
    grant = [f"--nodes={nodes}", "--cpus-per-task=1", f"--chdir={folder}", "--output=job.log"]
    solve = [DAY, run_dir, "--time-limit", 20 * nodes, "-o", plan]
    job = slurm("sbatch", "--parsable", *grant, ROOT / "examples" / "slurm.sh", *solve)
    wait_for(lambda: len(moves(run_dir)) == nodes, patience=60)
    slurm("scancel", "--signal=USR1", "--batch", job)
    wait_for(lambda: slurm("squeue", "--noheader", "--format=%T") == "PENDING", patience=60)
    stopped = json.loads(call("status", run_dir, "--json").stdout)
    wait_for(lambda: not slurm("squeue", "--noheader"))
    ended = json.loads(call("status", run_dir, "--json").stdout)
    print(f"{stopped['ending']} at {stopped['value']}, and then {ended['ending']} at {ended['value']}")
    assert (stopped["ending"], ended["ending"], len(ended["islands"])) == ("interrupted", "time", nodes)
    assert checked_value(DAY, plan) == ended["value"] <= stopped["value"]
    assert "ExitCode=0:0" in slurm("scontrol", "show", "job", job)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--nodes", type=int, choices=(1, 2), default=1)
    nodes = parser.parse_args().nodes
    isolate(["slurmctld", "slurmd", "sbatch", "munged"], "slurmctld, slurmd, slurm-client and munge")
    compile_kernels()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        try:
            drill(Path(scratch), nodes)
        except AssertionError:
            for log in Path(scratch).glob("*.log"):
                print(f"{log.name}:\n{log.read_text()[-2500:]}")
            raise


if __name__ == "__main__":
    main()
