"""Write a small, interrupted run directory that every later release must resume.

    python scripts/make_run_fixture.py

It goes to tests/data/runs/VERSION-format-N. Run this once for each release, and keep the earlier ones.
"""

import shutil
import signal
from pathlib import Path

from islands.control.context import RunContext
from islands.control.listener import Listener, Progress
from islands.formats import read
from islands.run.options import Options
from islands.run.request import new_request
from islands.run.session import search
from islands.storage.manifest import FORMAT
from islands.version import __version__

DATA = Path(__file__).parents[1] / "tests" / "data"
EPOCHS = 2


class Interrupter(Listener):
    """Sends what a batch service would, half way through."""

    def progress(self, progress: Progress) -> None:
        if progress.done >= 1 / 2:
            signal.raise_signal(signal.SIGTERM)


def main() -> None:
    folder = DATA / "runs" / f"{__version__}-format-{FORMAT}"
    shutil.rmtree(folder, ignore_errors=True)
    context, options = RunContext(Interrupter()), Options(epochs=EPOCHS, islands=2, seed=7, run_dir=folder)
    context.compile()
    instance = read(DATA / "kitchen" / "day-10.json")
    with (
        context.stop.on(signal.SIGTERM),
        new_request(instance, options, context.listener) as request,
        search(request, context) as conclusion,
    ):
        print(f"{folder}: {conclusion.ending} after {conclusion.epochs} of {EPOCHS} epochs")
    (folder / "lock").unlink()


if __name__ == "__main__":
    main()
