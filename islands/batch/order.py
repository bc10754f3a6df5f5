"""One instance of a batch: what is sent to a node, how it is solved there, and what comes back."""

from msgspec import Struct
from msgspec.structs import replace

from islands.batch.table import Row
from islands.cluster.manifest import Manifest
from islands.errors import InputError, IslandsError
from islands.formats import json_instance, json_schedule
from islands.run.listener import Listener
from islands.run.stop import Stop
from islands.run.task import Task
from islands.run.watch import Watch


class Order(Struct):
    """Instance and schedule travel as JSON, since nodes share no disk with the driver."""

    row: Row
    instance: bytes
    manifest: Manifest
    start_from: bytes | None


class Delivery(Struct):
    row: Row
    schedule: bytes | None = None


class _Warnings(Listener):
    def __init__(self) -> None:
        self.heard: list[str] = []

    def warn(self, text: str) -> None:
        self.heard.append(text)


def fulfil(order: Order, stop: Stop) -> Delivery:
    """Its islands stay on this node, whose CPUs the caller holds for them."""
    from islands.run.session import search

    listener, name = _Warnings(), order.row.instance
    watch = Watch(listener, stop)
    try:
        start = json_schedule.decode(order.start_from, order.row.schedule) if order.start_from else None
        instance = json_instance.decode(order.instance, name)
        task = Task(instance=instance, manifest=order.manifest, address=None, start_from=start)
        with search(task, watch, home_only=True) as conclusion:
            result = conclusion.result
    except IslandsError as error:
        return Delivery(refused(order.row, error))
    row = replace(
        order.row,
        state="solved" if result.feasible else "infeasible",
        value=result.value,
        lower_bound=result.lower_bound,
        seconds=round(result.statistics.seconds, 1),
        message="; ".join(
            [*conclusion.impossibilities[:1], *result.schedule.violations[:1], *listener.heard[:1]]
        ),
    )
    if conclusion.failure:
        row = refused(row, conclusion.failure)
    elif conclusion.ending == "interrupted":
        row = replace(row, state="unfinished")
    return Delivery(row, json_schedule.encode(result.schedule, result.statistics))


def refused(row: Row, error: Exception) -> Row:
    state = "bad input" if isinstance(error, InputError) else "failed"
    return replace(row, state=state, message="; ".join(str(error).splitlines()))
