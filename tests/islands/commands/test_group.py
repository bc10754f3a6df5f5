import subprocess
import sys

from islands.commands.group import SUMMARIES
from islands.version import __version__
from tests.running import ROOT, call


def test_version_and_help():
    assert call("--version").stdout == f"islands {__version__}\n"
    for name in SUMMARIES:
        assert name in call("--help").stdout
        assert f"islands {name}" in call(name, "--help").stdout.partition("Example")[2]


def test_help_loads_nothing_heavy():
    program = (
        "import sys, islands.commands.solve; sys.exit(bool({'numba', 'ray', 'pyarrow'} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-c", program], check=True, cwd=ROOT)
