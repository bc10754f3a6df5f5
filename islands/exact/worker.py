"""The proof in a process of its own, which can be ended at any moment.

HiGHS looks at its clock and at Ctrl-C only between steps that may take minutes.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import IO

from islands.exact.stages import Proof, prove
from islands.model.instance import Instance, Objective

POLL_SECONDS = 0.05


def prove_apart(
    instance: Instance, objective: Objective, proof: Proof, should_stop: Callable[[], bool]
) -> Iterator[Proof]:
    """Each better proof, until the last or until `should_stop`."""
    updates: queue.SimpleQueue[Proof | None] = queue.SimpleQueue()
    with subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        start_new_session=True,  # Ctrl-C is for the parent, which has a schedule to write
    ) as child:
        request = pickle.dumps((instance, objective, proof))
        relay = threading.Thread(target=_relay, args=(child.stdin, child.stdout, request, updates))
        relay.start()
        try:
            while not should_stop():
                with suppress(queue.Empty):
                    if (update := updates.get(timeout=POLL_SECONDS)) is None:
                        if child.wait():
                            yield replace(proof, trouble=f"HiGHS's process died (status {child.returncode})")
                        return
                    yield (proof := update)
        finally:
            child.kill()
            relay.join()


def _relay(to_child: IO[bytes], from_child: IO[bytes], request: bytes, updates: queue.SimpleQueue) -> None:
    # The child may be killed halfway through a message, either way.
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        to_child.write(request)
        to_child.flush()
        while True:
            updates.put(pickle.load(from_child))
    with suppress(OSError):
        to_child.close()
    updates.put(None)


def _serve() -> None:
    # HiGHS prints some warnings whatever its options say, and they must not mix with the messages.
    to_parent = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    instance, objective, proof = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()

    def send() -> None:
        pickle.dump(proof, to_parent)
        to_parent.flush()

    with suppress(BrokenPipeError):
        try:
            prove(instance, objective, proof, send)
        except MemoryError:
            proof.trouble = "the model does not fit in memory"
            send()


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


if __name__ == "__main__":
    _serve()
