"""Solving many items side by side: on this machine's cores, or on a cluster."""

import contextlib
from collections.abc import Iterator, Sequence

from islands.batch.items import BatchItem, BatchOutcome, solve_item, with_share_of
from islands.cluster.connection import Connection, caller_has_ray
from islands.control.context import RunContext
from islands.control.machine import default_islands, is_posix

STORE_BYTES_PER_BYTE = 8  # of the largest instance's JSON, for each core
WORTH_STARTING_RAY = 12.0  # seconds, for all the items


@contextlib.contextmanager
def solving(
    items: Sequence[BatchItem], address: str | None, context: RunContext, until: float | None = None
) -> Iterator[Iterator[BatchOutcome]]:
    """With `until`, the items share the time up to then on the context's clock."""
    if address is None:
        context.compile()
        is_short = (
            until is not None and until - context.clock.now() < WORTH_STARTING_RAY and not caller_has_ray()
        )
        if is_short or not is_posix():
            yield _one_by_one(items, context, until)
            return
    cores = default_islands()
    store_bytes = STORE_BYTES_PER_BYTE * cores * max(len(item.instance) for item in items)
    with contextlib.closing(Connection(address, cores, store_bytes)) as connection:
        connection.open()
        from islands.batch.queue import BatchQueue
        from islands.cluster.head_client import HeadLost

        context.stop.defer()
        queue = BatchQueue(items, context, cores if connection.embedded else None, until)
        try:
            with contextlib.closing(queue.outcomes()) as outcomes:
                yield outcomes
        except HeadLost:
            connection.abandon()
            raise


def _one_by_one(
    items: Sequence[BatchItem], context: RunContext, until: float | None
) -> Iterator[BatchOutcome]:
    for done, item in enumerate(items):
        if not context.stop.requested:
            if until is not None:
                item = with_share_of(item, until - context.clock.now(), len(items) - done, islands=1)
            yield solve_item(item, context.stop)
