"""`islands template`: a workbook to start from."""

import os
from datetime import date

import click

from islands.commands.common import FILE
from islands.formats.atomic import write_whole
from islands.formats.locations import File, Uri
from islands.formats.remote import names_in
from islands.model.errors import InputError


@click.command("template")
@click.argument("target", metavar="FILE.xlsx", type=FILE)
def command(target: File) -> None:
    """Write a starter workbook, with notes and drop-down lists.

    It holds a small invented kitchen that can be solved as it is. Overwrite its rows with your own.

    \b
    Examples:
      islands template kitchen.xlsx
    """
    from islands.formats.tables.instance import template

    if target.suffix.lower() != ".xlsx":
        raise InputError(f"{target}: the template is a workbook; end the name in .xlsx")
    # It may be an earlier template, filled in since.
    if target.name in names_in(target.parent) if isinstance(target, Uri) else os.path.exists(target):
        raise InputError(f"{target}: it exists already; choose another name, or delete it first")
    write_whole(target, template.encode(date.today()))
    click.echo(
        f"Wrote {click.format_filename(target)}. Fill it in, and see with `islands check` how it is read."
    )
