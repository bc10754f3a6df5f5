import json
from importlib.util import find_spec
from pathlib import Path

import jsonschema
import yaml

LAUNCHER = yaml.safe_load((Path(__file__).parents[3] / "cluster.yaml").read_text())


def test_it_fits_rays_own_schema():
    schema = Path(find_spec("ray").origin).parent / "autoscaler" / "ray-schema.json"
    jsonschema.validate(LAUNCHER, json.loads(schema.read_text()))


def test_workers_are_autoscaled_spot_machines_and_the_head_is_not():
    types = dict(LAUNCHER["available_node_types"])
    assert "InstanceMarketOptions" not in types.pop(LAUNCHER["head_node_type"])["node_config"]
    (worker,) = types.values()
    assert worker["node_config"]["InstanceMarketOptions"]["MarketType"] == "spot"
    assert worker["min_workers"] < worker["max_workers"] <= LAUNCHER["max_workers"]


def test_nothing_is_open_to_the_world():
    assert LAUNCHER["auth_mode"] == "token"
    assert "0.0.0.0" not in json.dumps(LAUNCHER)
    assert "security_group" not in LAUNCHER["provider"]
