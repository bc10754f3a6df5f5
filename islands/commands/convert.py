"""`islands convert`: an instance from one format to another."""

import click

from islands import formats
from islands.commands.reading import origin_option, read_inputs, repeat, strict_option
from islands.formats.atomic import is_same_file
from islands.formats.locations import named
from islands.formats.reading import Origin
from islands.model.errors import InputError
from islands.model.shop.progress import operations_left


@click.command("convert", short_help="Write an instance in another format.")
@click.argument("source", metavar="IN")
@click.argument("target", metavar="OUT")
@origin_option
@strict_option
def command(source: str, target: str, strict: bool, origin: Origin | None) -> None:
    """Read the instance IN and write it to OUT.

    IN is JSON, a workbook, a folder of CSV files or a benchmark text file. OUT ends in .json
    or .xlsx; with no ending it is a folder of CSV files.

    \b
    Examples:
      islands convert monday.xlsx monday.json
      islands convert examples/kitchen-day.json kitchen.xlsx
      islands convert mk01.fjs tables/
    """
    source, target = named(source), named(target)
    if is_same_file(source, target):
        raise InputError(f"{target}: this would overwrite the input; choose another name")
    with read_inputs(strict) as warnings:
        instance = formats.read(source, origin)
    formats.write_instance(instance, target)
    operations = sum(map(operations_left, instance.jobs))
    counts = f"jobs: {len(instance.jobs):,}, machines: {len(instance.machines):,}, operations: {operations:,}"
    click.echo(f"Wrote {click.format_filename(target)} ({counts})")
    repeat(warnings)
