"""`islands compile`."""

import click

from islands.control.context import RunContext


@click.command(
    "compile", epilog="\b\nExamples:\n  islands compile\n  ISLANDS_CACHE_DIR=/opt/cache islands compile"
)
def command() -> None:
    """Compile the search now, so that the first run on this machine or image does not wait for it."""
    from decode.cache import kernel_folder

    RunContext().compile()
    click.echo(f"The compiled search is in {kernel_folder()}")
