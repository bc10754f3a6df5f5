import json
import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import jsonschema
import pytest
import yaml

from tests.running import ROOT, SMALL_DAY

LAUNCHER = yaml.safe_load((ROOT / "cluster.yaml").read_text())


def test_it_fits_rays_own_schema():
    schema = Path(find_spec("ray").origin).parent / "autoscaler" / "ray-schema.json"
    jsonschema.validate(LAUNCHER, json.loads(schema.read_text()))


def test_workers_are_autoscaled_spot_machines_and_the_head_is_not():
    types = dict(LAUNCHER["available_node_types"])
    assert "InstanceMarketOptions" not in types.pop(LAUNCHER["head_node_type"])["node_config"]
    (worker,) = types.values()
    assert worker["node_config"]["InstanceMarketOptions"]["MarketType"] == "spot"
    assert worker["min_workers"] < worker["max_workers"] <= LAUNCHER["max_workers"]


def test_every_node_gets_the_current_image_of_one_named_release():
    (image,) = {kind["node_config"].get("ImageId", "") for kind in LAUNCHER["available_node_types"].values()}
    assert image.startswith("resolve:ssm:/aws/service/canonical/ubuntu/server/24.04/stable/current/")


@pytest.mark.drill
def test_the_setup_commands_leave_a_clean_home_ready_to_search(tmp_path):
    unwanted = [Path(pattern).name for pattern in LAUNCHER["rsync_exclude"]]
    for target, source in LAUNCHER["file_mounts"].items():
        shutil.copytree(ROOT / source, tmp_path / target[2:], ignore=shutil.ignore_patterns(*unwanted))
    # Only what pip needs to reach its packages is inherited.
    env = {
        name: value for name, value in os.environ.items() if name.upper().startswith(("PIP_", "HTTP", "SSL_"))
    }
    env |= {"HOME": str(tmp_path), "PATH": f"{sys.base_prefix}/bin:/usr/bin:/bin"}
    checks = [f"~/venv/bin/islands solve {SMALL_DAY} --islands 1 --epochs 1", "~/venv/bin/ray --version"]
    for command in (*LAUNCHER["setup_commands"], *LAUNCHER["head_setup_commands"], *checks):
        done = subprocess.run(["bash", "-c", command], cwd=tmp_path, env=env, capture_output=True, text=True)
        assert done.returncode == 0, f"{command}: {done.stderr}"
        assert command not in checks or "Compiling" not in done.stderr


def test_nothing_is_open_to_the_world():
    assert LAUNCHER["auth_mode"] == "token"
    assert "0.0.0.0" not in json.dumps(LAUNCHER)
    assert "security_group" not in LAUNCHER["provider"]
