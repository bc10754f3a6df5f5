"""One instance of a batch: what is sent to a node, how it is solved there, and what comes back."""

from msgspec import Struct
from msgspec.structs import replace

from islands.batch.table import Row
from islands.control.context import RunContext
from islands.control.listener import Listener
from islands.control.stop import Stop
from islands.formats import json_instance, json_schedule
from islands.model.errors import InputError, IslandsError, TryAgain
from islands.run.request import RunRequest
from islands.storage.manifest import Manifest

_LEAST_SECONDS = 0.1


class BatchItem(Struct):
    """Instance and schedule travel as JSON, since nodes share no disk with the driver."""

    row: Row
    instance: bytes
    manifest: Manifest
    start_from: bytes | None


class BatchOutcome(Struct):
    row: Row
    schedule: bytes | None = None


class _Warnings(Listener):
    def __init__(self) -> None:
        self.heard: list[str] = []

    def warn(self, text: str) -> None:
        self.heard.append(text)


def with_share_of(item: BatchItem, seconds: float, turns: int, islands: int) -> BatchItem:
    limit = max(_LEAST_SECONDS, seconds / turns)
    return replace(item, manifest=replace(item.manifest, time_limit=limit, islands=islands))


def solve_item(item: BatchItem, stop: Stop) -> BatchOutcome:
    """Its islands stay on this node, whose CPUs the caller holds for them."""
    from islands.run.session import search

    listener, name = _Warnings(), item.row.instance
    context = RunContext(listener, stop)
    try:
        start = json_schedule.decode(item.start_from, item.row.schedule) if item.start_from else None
        instance = json_instance.decode(item.instance, name)
        request = RunRequest(instance=instance, manifest=item.manifest, address=None, start_from=start)
        with search(request, context, home_only=True) as conclusion:
            result = conclusion.result
    except IslandsError as error:
        return BatchOutcome(refused(item.row, error))
    row = replace(
        item.row,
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
    return BatchOutcome(row, json_schedule.encode(result.schedule, result.statistics))


def refused(row: Row, error: Exception) -> Row:
    state = "bad input" if isinstance(error, InputError) and not isinstance(error, TryAgain) else "failed"
    return replace(row, state=state, message="; ".join(str(error).splitlines()))
