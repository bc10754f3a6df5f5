"""Calls that need the cluster's head. Without one, Ray blocks them for a minute and then ends the process."""

import contextlib
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

import ray

from islands.model.errors import IslandsError

PATIENCE_SECONDS = 15
Answer = TypeVar("Answer")


class HeadLost(IslandsError):
    """There is under a minute left in which to write the result."""


class HeadClient:
    """Once a call has gone unanswered, no other is tried."""

    def __init__(self) -> None:
        self.is_lost = False

    def call(self, request: Callable[[], Answer]) -> Answer:
        answer: Future[Answer] = Future()
        if not self.is_lost:
            thread = threading.Thread(target=_fulfil, args=(answer, request), name="ray-head", daemon=True)
            thread.start()
            for _ in range(PATIENCE_SECONDS):  # in steps, so that time spent frozen is not blamed on the head
                thread.join(1.0)
                if answer.done():
                    return answer.result()
        self.is_lost = True
        raise HeadLost(f"the cluster's head is lost: it has not answered for {PATIENCE_SECONDS} s")

    def kill(self, actor: Any) -> None:
        """An actor ends with its head in any case."""
        with contextlib.suppress(HeadLost):
            self.call(lambda: ray.kill(actor))


def _fulfil(answer: Future[Answer], request: Callable[[], Answer]) -> None:
    try:
        answer.set_result(request())
    except Exception as error:  # raised again in the caller's thread
        answer.set_exception(error)
