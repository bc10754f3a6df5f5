"""`islands batch`."""

import contextlib
import signal
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from islands.commands.display import Lines
from islands.commands.reading import strict_option, warning_lines
from islands.commands.search_options import search_options
from islands.control.context import RunContext

if TYPE_CHECKING:
    from islands.batch.items import BatchItem, BatchOutcome
    from islands.batch.table import Row

STORE_BYTES_PER_BYTE = 8  # of the largest instance's JSON, for each core


@click.command("batch")
@click.argument("sources", metavar="INSTANCE...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--out", required=True, metavar="DIR_OR_URI", help="Where the schedules and summary.csv go.")
@search_options
@strict_option
def command(sources: tuple[Path, ...], out: str, strict: bool, **asked: Any) -> None:
    """Solve many instances, as many at once as the cores or the cluster allow.

    The limits and --islands are for each instance; by default they share the cores equally. A bad
    instance does not stop the others, and a rerun skips those that are done. The exit status is the first
    of 1, 2 and 3 that any instance got.

    \b
    Examples:
      islands batch days/*.json --out plans
      islands batch days/*.json --out s3://bucket/plans --address auto --time-limit 10m --islands 4
    """
    from islands.batch.results import BatchResults
    from islands.batch.table import SUMMARY, exit_status
    from islands.run.options import Options
    from islands.run.request import check_machines
    from islands.storage.lease import holding, lease_for
    from islands.storage.store import as_bad_input, open_store

    context, options, store = RunContext(Lines()), Options(**asked), open_store(out)
    check_machines(options.manifest(), options.address)
    lease = lease_for(store)
    with (
        context.stop.on(signal.SIGINT, signal.SIGTERM),
        holding(store, lease, context.listener.note),
    ):
        with as_bad_input(store):
            results = BatchResults(store, lease, context.listener)
            items = results.items(sources, options, strict)
        if items:
            with _solving(items, options.address, context) as outcomes:
                for outcome in outcomes:
                    results.record(outcome)
    rows = list(results.rows.values())
    warnings = warning_lines(warning for row in rows for warning in row.warnings.splitlines())
    click.echo("\n".join([*_table(rows), f"The schedules and {SUMMARY} are in {store.name}", *warnings]))
    raise SystemExit(128 + context.stop.signal if context.stop.signal else exit_status(rows))


@contextlib.contextmanager
def _solving(
    items: list["BatchItem"], address: str | None, context: RunContext
) -> Iterator[Iterator["BatchOutcome"]]:
    from islands.batch.items import solve_item
    from islands.cluster.connection import Connection
    from islands.control.machine import default_islands, is_posix

    if address is None:
        context.compile()
        if not is_posix():
            yield (solve_item(item, context.stop) for item in items if not context.stop.requested)
            return
    cores = default_islands()
    store_bytes = STORE_BYTES_PER_BYTE * cores * max(len(item.instance) for item in items)
    with contextlib.closing(Connection(address, cores, store_bytes)) as connection:
        connection.open()
        from islands.batch.queue import BatchQueue
        from islands.cluster.head_client import HeadLost

        context.stop.defer()
        queue = BatchQueue(items, context, cores if connection.embedded else None)
        try:
            with contextlib.closing(queue.outcomes()) as outcomes:
                yield outcomes
        except HeadLost:
            connection.abandon()
            raise


def _table(rows: list["Row"]) -> Iterator[str]:
    width = max(len(row.instance) for row in rows)
    for row in rows:
        result = row.message if row.value is None else f"{row.objective} {row.value}"
        yield f"{row.instance:{width}}  {row.state:10}  {result}".rstrip()
