"""`islands batch`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from islands.commands.common import FILE
from islands.commands.display import Lines
from islands.commands.reading import strict_option, warning_lines
from islands.commands.search_options import search_options
from islands.control.context import RunContext
from islands.control.stop import stop_signals
from islands.formats.locations import File

if TYPE_CHECKING:
    from islands.batch.table import Row


@click.command("batch")
@click.argument("sources", metavar="INSTANCE...", nargs=-1, required=True, type=FILE)
@click.option("--out", required=True, metavar="DIR_OR_URI", help="Where the schedules and summary.csv go.")
@click.option(
    "--shard",
    metavar="I/N",
    help="Solve only share I of N, counted from 0. With auto/N, an array job gives I.",
)
@search_options
@strict_option
def command(sources: tuple[File, ...], out: str, shard: str | None, strict: bool, **asked: Any) -> None:
    """Solve many instances, as many at once as the cores or the cluster allow.

    The limits and --islands are for each instance; by default they share the cores equally. A bad
    instance does not stop the others, and a rerun skips those that are done. The exit status is the first
    of 1, 2 and 3 that any instance got.

    \b
    Examples:
      islands batch days/*.json --out plans
      islands batch s3://bucket/days/ --out s3://bucket/plans --shard auto/4
      islands batch days/*.json --out s3://bucket/plans --address auto --time-limit 10m --islands 4
    """
    from islands.batch.results import BatchResults
    from islands.batch.shard import read_shard
    from islands.batch.solving import solving
    from islands.batch.sources import instances_in
    from islands.batch.table import exit_status, summary_name
    from islands.run.options import Options
    from islands.run.request import check_machines
    from islands.storage.lease import holding, lease_for
    from islands.storage.store import as_bad_input, open_store

    context, options, store = RunContext(Lines()), Options(**asked), open_store(out)
    check_machines(options.manifest(), options.address)
    part, instances = read_shard(shard), instances_in(sources)
    lease = lease_for(store, part.mark)
    with (
        context.stop.on(*stop_signals()),
        holding(store, lease, context.listener.note),
    ):
        with as_bad_input(store):
            results = BatchResults(store, lease, context.listener, part)
            items = results.items(instances, options, strict)
        if items:
            with solving(items, options.address, context) as outcomes:
                for outcome in outcomes:
                    results.record(outcome)
                results.finish()
    rows = list(results.rows.values())
    warnings = warning_lines(warning for row in rows for warning in row.warnings.splitlines())
    click.echo(
        "\n".join([*_table(rows), f"The schedules and {summary_name(part)} are in {store.name}", *warnings])
    )
    raise SystemExit(128 + context.stop.signal if context.stop.signal else exit_status(rows))


def _table(rows: list["Row"]) -> Iterator[str]:
    width = max((len(row.instance) for row in rows), default=0)
    for row in rows:
        result = row.message if row.value is None else f"{row.objective} {row.value}"
        yield f"{row.instance:{width}}  {row.state:10}  {result}".rstrip()
