"""Making requests of a store side by side, so that its latency is paid once."""

import threading
from collections import deque
from collections.abc import Callable, Iterable

MOST_AT_ONCE = 8


def in_parallel(calls: Iterable[Callable[[], object]]) -> None:
    """Make every call, and then raise the first error.

    Not through an executor, whose threads would hold up the program's exit while a store hangs.
    """
    waiting, errors = deque(calls), []

    def work() -> None:
        while True:
            try:
                call = waiting.popleft()
            except IndexError:
                return
            try:
                call()
            except Exception as error:
                errors.append(error)

    helpers = [threading.Thread(target=work, daemon=True) for _ in range(min(len(waiting), MOST_AT_ONCE) - 1)]
    for helper in helpers:
        helper.start()
    work()
    for helper in helpers:
        helper.join()
    if errors:
        raise errors[0]
