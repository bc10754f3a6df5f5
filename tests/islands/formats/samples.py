"""Small inputs that the tests of the formats share."""

import shutil
import subprocess
from functools import cache
from pathlib import Path

import pytest

from islands import formats
from islands.model.errors import InputError
from islands.model.schedule import Schedule, ScheduledOperation

ROOT = Path(__file__).parents[3]
DATA = ROOT / "tests" / "data"

AWKWARD_TEXTS = [
    *[
        "=SUM(A1)",
        "+1",
        "-x",
        "@home",
        "'=quoted",
        "'t Hoekje",
        "'",
        '="007"',
        "<script>",
        "[red]$x^$",
        "#N/A",
    ],
    *[
        "007",
        "7",
        "1.10",
        "1,200",
        "6:30",
        "2027-01-14",
        "TRUE",
        "*",
        "same",
        "Same",
        "job",
        "a;=1+1",
        "a, b",
    ],
    *[" padded ", "padded", "tab\there", "two\nlines", "cr\rhere", 'say "hi"', "_x000D_", "esc\x1b[31m"],
    *["crème brûlée", "饺子 🥟", "a/b", "a", "b"],
]

needs_libreoffice = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")


@cache
def small_kitchen():
    """Shared between tests: copy it before changing it."""
    return formats.read(DATA / "tables" / "same-instance.json")


def small_plan():
    """Part of a plan for `small_kitchen`."""
    operations = [
        ScheduledOperation("cod", 1, 1, "légumerie", 370, 377, 100),
        ScheduledOperation("cod", 1, 2, "oven 1", 377, 397, 100),
        ScheduledOperation("purée", 3, 4, "cell", 700, 790, 100),
        ScheduledOperation("gratin", 1, 3, "cell", 760, 820, 150),
    ]
    return Schedule(operations, instance="small kitchen", objective="tardiness", value=10, feasible=True)


def refusal(function, *arguments):
    """The message of the InputError that the call raises."""
    with pytest.raises(InputError) as caught:
        function(*arguments)
    return str(caught.value)


def saved_by_libreoffice(paths, folder):
    """Opens each file and saves it as a workbook in `folder`."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder, *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return [folder / f"{path.stem}.xlsx" for path in paths]
