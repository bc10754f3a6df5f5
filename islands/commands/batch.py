"""`islands batch`."""

import contextlib
import signal
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from islands.commands.display import Lines
from islands.commands.search_options import search_options
from islands.run.watch import Watch

if TYPE_CHECKING:
    from islands.batch.order import Delivery, Order
    from islands.batch.table import Row

STORE_BYTES_PER_BYTE = 8  # of the largest instance's JSON, for each core


@click.command("batch")
@click.argument("sources", metavar="INSTANCE...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--out", required=True, metavar="DIR_OR_URI", help="Where the schedules and summary.csv go.")
@search_options
def command(sources: tuple[Path, ...], out: str, **asked: Any) -> None:
    """Solve many instances, as many at once as the cores or the cluster allow.

    The limits and --islands are for each instance; by default they share the cores equally. A bad
    instance does not stop the others, and a rerun skips those that are done. The exit status is the first
    of 1, 2 and 3 that any instance got.

    \b
    Examples:
      islands batch days/*.json --out plans
      islands batch days/*.json --out s3://bucket/plans --address auto --time-limit 10m --islands 4
    """
    from islands.batch.ledger import Ledger
    from islands.batch.table import SUMMARY, exit_status
    from islands.cluster.lease import holding, lease_for
    from islands.cluster.store import as_bad_input, open_store
    from islands.run.options import Options
    from islands.run.task import check_machines

    watch, options, store = Watch(Lines()), Options(**asked), open_store(out)
    check_machines(options.manifest(), options.address)
    with watch.stop.on(signal.SIGINT, signal.SIGTERM), holding(store, lease_for(store), watch.listener.note):
        with as_bad_input(store):
            ledger = Ledger(store, watch.listener)
            orders = ledger.orders(sources, options)
        if orders:
            with _solving(orders, options.address, watch) as deliveries:
                for delivery in deliveries:
                    ledger.record(delivery)
    rows = list(ledger.rows.values())
    click.echo("\n".join([*_table(rows), f"The schedules and {SUMMARY} are in {store.name}"]))
    raise SystemExit(128 + watch.stop.signal if watch.stop.signal else exit_status(rows))


@contextlib.contextmanager
def _solving(orders: list["Order"], address: str | None, watch: Watch) -> Iterator[Iterator["Delivery"]]:
    from islands.cluster.connection import Connection
    from islands.run.machine import most_islands, usable_cores

    if address is None:
        watch.compile()
    cores = min(usable_cores(), most_islands())
    store_bytes = STORE_BYTES_PER_BYTE * cores * max(len(order.instance) for order in orders)
    with contextlib.closing(Connection(address, cores, store_bytes)) as connection:
        connection.open()
        from islands.cluster.pool import Pool

        watch.stop.defer()
        pool = Pool(orders, watch, cores if connection.embedded else None)
        with contextlib.closing(pool.deliveries()) as deliveries:
            yield deliveries


def _table(rows: list["Row"]) -> Iterator[str]:
    width = max(len(row.instance) for row in rows)
    for row in rows:
        result = row.message if row.value is None else f"{row.objective} {row.value}"
        yield f"{row.instance:{width}}  {row.state:10}  {result}".rstrip()
