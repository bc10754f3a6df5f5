"""`islands template`: a workbook to start from."""

import os
from datetime import date
from pathlib import Path

import click

from islands.formats.atomic import write_whole
from islands.model.errors import InputError


@click.command("template")
@click.argument("target", metavar="FILE.xlsx", type=click.Path(path_type=Path))
def command(target: Path) -> None:
    """Write a starter workbook, with notes and drop-down lists.

    It holds a small invented kitchen that can be solved as it is. Overwrite its rows with your own.

    \b
    Examples:
      islands template kitchen.xlsx
    """
    from islands.formats.tables.instance import template

    if target.suffix.lower() != ".xlsx":
        raise InputError(f"{target}: the template is a workbook; end the name in .xlsx")
    if os.path.exists(target):  # it may be an earlier template, filled in since
        raise InputError(f"{target}: it exists already; choose another name, or delete it first")
    write_whole(target, template.encode(date.today()))
    click.echo(
        f"Wrote {click.format_filename(target)}. Fill it in, and see with `islands check` how it is read."
    )
