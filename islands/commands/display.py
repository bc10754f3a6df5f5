"""Progress on standard error: a live display on a terminal, and plain lines elsewhere."""

import contextlib
import os
import sys
from collections.abc import Iterator
from typing import Any

import click

from islands.control.listener import Listener, Progress
from islands.model.duration import describe

MOST_ROWS = 8
BAR_WIDTH = 30
FIRST_GAP, LONGEST_GAP = 2.0, 600.0


def _say(text: str) -> None:
    # A closed log or terminal must not cost the schedule.
    with contextlib.suppress(OSError):
        click.echo(text, err=True)


def _headline(progress: Progress) -> str:
    rules = "" if progress.feasible else " (late)"
    moves = sum(island.moves for island in progress.islands)
    return f"{describe(progress.seconds)}: best {progress.value}{rules}, {moves:,} moves"


class Lines(Listener):
    """A line now and then, ever further apart, so that the log of a long run stays short."""

    def __init__(self) -> None:
        self._due = 0.0

    def note(self, text: str) -> None:
        _say(text)

    def announce(self, text: str) -> None:
        self.note(text)

    def warn(self, text: str) -> None:
        self.note(f"warning: {text}")

    def progress(self, progress: Progress) -> None:
        if progress.seconds >= self._due:
            self._due = progress.seconds + min(max(progress.seconds / 4, FIRST_GAP), LONGEST_GAP)
            _say(_headline(progress))


class LiveDisplay(Lines):
    def __init__(self) -> None:
        from rich.console import Console
        from rich.live import Live

        super().__init__()
        self._console = Console(stderr=True, markup=False, emoji=False, highlight=False)
        self._live = Live(
            console=self._console,
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )

    def note(self, text: str) -> None:
        with contextlib.suppress(OSError):
            self._console.print(text, soft_wrap=True)

    def progress(self, progress: Progress) -> None:
        with contextlib.suppress(OSError):
            self._live.start()
            self._live.update(_panel(progress), refresh=True)

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._live.stop()


def _panel(progress: Progress) -> Any:
    from rich.console import Group
    from rich.progress_bar import ProgressBar
    from rich.table import Column, Table
    from rich.text import Text

    top = Table.grid(padding=(0, 1))
    top.add_row(ProgressBar(1.0, progress.done, width=BAR_WIDTH), Text(_headline(progress)))
    numbers = (Column(title, justify="right") for title in ("moves", "improvements"))
    rows = Table("island", "recipe", *numbers, box=None, header_style="dim")
    for island in progress.islands[:MOST_ROWS]:
        found = sum(island.improvements.values())
        rows.add_row(str(island.island), Text(island.recipe), f"{island.moves:,}", f"{found:,}")
    if len(progress.islands) > MOST_ROWS:
        rows.add_row("", f"and {len(progress.islands) - MOST_ROWS} more")
    return Group(top, rows)


@contextlib.contextmanager
def display() -> Iterator[Lines]:
    on_terminal = sys.stderr is not None and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
    listener = LiveDisplay() if on_terminal else Lines()
    try:
        yield listener
    finally:
        listener.close()
