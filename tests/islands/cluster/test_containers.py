"""The Dockerfile and the KubeRay example agree with the product. Neither is run here."""

import re
import shlex

import yaml

from islands.commands.solve import command
from tests.running import ROOT

JOB = yaml.safe_load((ROOT / "examples" / "rayjob.yaml").read_text())["spec"]


def test_the_job_is_a_solve_that_a_retry_can_continue():
    program, name, *arguments = shlex.split(JOB["entrypoint"])
    asked = command.make_context(name, arguments).params
    assert (program, name, asked["address"]) == ("islands", "solve", "auto")
    assert asked["run_dir"].startswith("s3://")
    assert JOB["backoffLimit"] > 0
    (head,) = JOB["rayClusterSpec"]["headGroupSpec"]["template"]["spec"]["containers"]
    assert str(asked["source"].parent) in [mount["mountPath"] for mount in head["volumeMounts"]]


def test_the_image_the_job_and_the_launcher_have_one_version_of_ray():
    (version,) = re.findall(r"^ray==(.+)$", (ROOT / "constraints.txt").read_text(), re.MULTILINE)
    assert "constraints.txt" in (ROOT / "Dockerfile").read_text()
    assert JOB["rayClusterSpec"]["rayVersion"] == version
    assert f"ray[default]=={version}" in (ROOT / "cluster.yaml").read_text()
