"""Turning seconds into work, which is what an engine plans by."""

from islands.engines.island import STEP_WORK

USUAL_STEP_SECONDS = 0.03
MEMORY_STEPS = 100
SHORTEST_STEP = STEP_WORK // 10


class Pace:
    """An island's recent units of work a second of wall-clock time, a shared core included."""

    def __init__(self) -> None:
        self._work = float(STEP_WORK)
        self._seconds = USUAL_STEP_SECONDS
        self._warm = False

    def measure(self, work: int, seconds: float) -> None:
        if self._warm:
            fading = 1 - 1 / MEMORY_STEPS
            self._work = self._work * fading + work
            self._seconds = self._seconds * fading + seconds
        self._warm = True  # the first step also loads kernels

    def work_in(self, seconds: float) -> int:
        """Never less than the shortest step, nor more than a kernel's integers hold."""
        return int(min(max(seconds * self._work / self._seconds, SHORTEST_STEP, 1), 2**62))
