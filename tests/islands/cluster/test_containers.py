"""The Dockerfile and the KubeRay example agree with the product. Neither is run here."""

import json
import re
import shlex
import subprocess
import sys

import yaml
from botocore.session import get_session
from botocore.validate import validate_parameters

from islands.commands import batch
from islands.commands.solve import command
from tests.running import ROOT

JOB = yaml.safe_load((ROOT / "examples" / "rayjob.yaml").read_text())["spec"]


def test_the_job_is_a_solve_that_a_retry_can_continue():
    _, _, wrapper, program, name, *arguments = shlex.split(JOB["entrypoint"])
    asked = command.make_context(name, arguments).params
    assert (program, name, asked["address"]) == ("islands", "solve", "auto")
    assert asked["run_dir"].startswith("s3://")
    assert JOB["backoffLimit"] > 0
    retried = [
        subprocess.call([sys.executable, "-c", wrapper, "sh", "-c", f"exit {status}"])
        for status in (0, 1, 2, 3, 143)
    ]
    assert retried == [0, 1, 0, 0, 1]


def test_the_array_jobs_run_one_batch_that_has_a_shard_for_each_task():
    aws = json.loads((ROOT / "examples" / "aws-batch-job.json").read_text())
    shape = get_session().get_service_model("batch").operation_model("RegisterJobDefinition").input_shape
    validate_parameters(aws, shape)
    job = yaml.safe_load((ROOT / "examples" / "kubernetes-job.yaml").read_text())["spec"]
    name, *arguments = job["template"]["spec"]["containers"][0]["args"]
    assert [name, *arguments] == aws["containerProperties"]["command"]
    assert batch.command.make_context(name, arguments).params["shard"] == f"auto/{job['completions']}"


def test_the_image_the_job_and_the_launcher_have_one_version_of_ray():
    (version,) = re.findall(r"^ray==(.+)$", (ROOT / "constraints.txt").read_text(), re.MULTILINE)
    assert "constraints.txt" in (ROOT / "Dockerfile").read_text()
    assert JOB["rayClusterSpec"]["rayVersion"] == version
    assert f"ray[default]=={version}" in (ROOT / "cluster.yaml").read_text()
