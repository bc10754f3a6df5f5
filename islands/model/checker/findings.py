"""What the checker's parts add to as they go."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from islands.model.checker.verdict import Rule, Violation
from islands.model.checker.visit import Visit
from islands.model.clock import Clock


@dataclass(slots=True)
class _Breaches:
    """All those of one cause, and the message of the worst."""

    message: str
    size: int
    count: int = 0


@dataclass(slots=True)
class Findings:
    """What starts before `now` is history: it takes up machines and people, but is not judged."""

    clock: Clock
    now: int
    overruns: dict[str, int] = field(default_factory=dict)
    delay: int = 0
    setup_time: int = 0
    _found: dict[tuple[Rule, Hashable], _Breaches] = field(default_factory=dict)

    def report(self, rule: Rule, message: str, cause: Hashable = None, size: int = 0) -> None:
        """Breaches with the same `cause` become one violation, in the words of the largest."""
        key = rule, len(self._found) if cause is None else (cause,)
        breaches = self._found.setdefault(key, _Breaches(message, size))
        breaches.count += 1
        if size > breaches.size:
            breaches.message, breaches.size = message, size

    def violations(self) -> list[Violation]:
        return [
            Violation(rule, found.message + f" (and {found.count - 1:,} more like it)" * (found.count > 1))
            for (rule, _), found in self._found.items()
        ]

    def from_to(self, visit: Visit) -> str:
        return f"from {self.clock.both(visit.start)} to {self.clock.both(visit.end)}"
