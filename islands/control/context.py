"""A run's ties to the world outside."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from islands.control.clock import RunClock
from islands.control.listener import Listener
from islands.control.stop import Stop

if TYPE_CHECKING:
    from decode.problem import Problem


@dataclass(frozen=True)
class RunContext:
    """Its clock starts when it is made."""

    listener: Listener = field(default_factory=Listener)
    stop: Stop = field(default_factory=Stop)
    clock: RunClock = field(default_factory=RunClock)

    def compile(self, problem: "Problem | None" = None) -> None:
        """Compile what the problem needs, or else all. From here on a signal waits for a schedule."""
        from islands.engines.compilation import ALL, CORE, is_compiled

        if not is_compiled():
            from islands.engines.warm_up import may_use_textbook_methods

            self._compile(CORE if problem else ALL, "the search")
            if problem and may_use_textbook_methods(problem):
                self._compile(ALL, "more of the search")
        self.stop.defer()

    def _compile(self, parts: Sequence[str], what: str) -> None:
        from islands.engines.compilation import compile_kernels, is_compiled

        if not is_compiled(parts):
            self.listener.announce(
                f"Compiling {what} for this machine. This happens once, takes a minute or two, "
                "and is not counted in the time limit."
            )
            self.clock.hold(True)
            compile_kernels(parts)
            self.clock.hold(False)
