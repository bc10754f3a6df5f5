"""A run's ties to the world outside."""

from dataclasses import dataclass, field

from islands.control.clock import RunClock
from islands.control.listener import Listener
from islands.control.stop import Stop


@dataclass(frozen=True)
class RunContext:
    """Its clock starts when it is made."""

    listener: Listener = field(default_factory=Listener)
    stop: Stop = field(default_factory=Stop)
    clock: RunClock = field(default_factory=RunClock)

    def compile(self) -> None:
        """Compile the kernels if this machine has not yet. From here on a signal waits for a schedule."""
        from islands.engines import compilation

        if not compilation.is_compiled():
            self.listener.announce(
                "Compiling the search for this machine. This happens once, takes about a minute, "
                "and is not counted in the time limit."
            )
            self.clock.hold(True)
            compilation.compile_kernels()
            self.clock.hold(False)
        self.stop.defer()
