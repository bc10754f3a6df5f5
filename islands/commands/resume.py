"""`islands resume`."""

from pathlib import Path
from typing import Any

import click

from islands.commands.common import DURATION, output_option
from islands.commands.search_options import address_option, islands_option
from islands.commands.searching import run_context, search_and_write


@click.command("resume")
@click.argument("run_dir", metavar="RUN_DIR")
@output_option
@click.option("--time-limit", type=DURATION, help="Search for this long from now, like 90, 10m or 2d.")
@click.option("--epochs", type=int, metavar="N", help="Do this many more epochs.")
@islands_option
@address_option
def command(run_dir: str, outputs: tuple[Path, ...], **asked: Any) -> None:
    """Continue a run from its run directory, a folder or a URI.

    With no limit given, it uses the rest of the original budget, and a finished run only writes its outputs.

    \b
    Examples:
      islands resume runs/week
      islands resume runs/week --time-limit 1h --islands 8 -o plan.xlsx
      islands resume s3://bucket/week --address auto
    """
    with run_context() as context:
        from islands.run.options import Options
        from islands.run.request import resumed_request

        with resumed_request(run_dir, Options(**asked), context.listener) as request:
            search_and_write(request, context, outputs, inputs=[])
