"""An instance as tables: the sheets of a workbook, a folder of CSV files, or one such file."""

import warnings
from collections.abc import Callable, Mapping
from functools import cache, partial
from pathlib import Path

from islands.formats import atomic, remote, text
from islands.formats.locations import File, Uri
from islands.formats.reading import Origin, Reading
from islands.formats.tables.cells import names
from islands.formats.tables.instance import attempts
from islands.formats.tables.instance.choosing import Part
from islands.formats.tables.instance.writer import InstanceWriter
from islands.formats.tables.layouts import csv_file
from islands.formats.tables.layouts.columns import (
    CSV_ENDINGS,
    INSTANCE_TABLES,
    OPERATIONS,
    Layout,
    table_in_file,
    table_named,
)
from islands.formats.tables.words import is_quiet
from islands.formats.tables.workbooks import frames
from islands.formats.tables.workbooks.opening import open_workbook
from islands.formats.tables.workbooks.sheet import Sheet, is_blank
from islands.model import limits
from islands.model.errors import InputError, InputWarning
from islands.model.instance import Instance
from islands.model.validation.faults import shown

_WORKBOOK_ENDINGS = (".xlsx", ".xlsm", ".xls", ".ods")


def read_folder(folder: Path, origin: Origin | None = None, shown_as: str = "") -> Reading:
    source = shown_as or str(folder)
    # Each file is saved by itself, so one cannot vouch for another's dates and decimals.
    return attempts.read(folder_parts(folder, source), "file", source, origin, saved_together=False)


def folder_parts(folder: Path, source: str) -> list[Part]:
    paths = _files(folder, CSV_ENDINGS)
    contents = {path: text.read_bytes(path) for path in paths if table_in_file(path)}
    doubts = [
        f"{source}/{path.name}: the file is empty, so there are no {table_in_file(path)}; "
        "save it again, or remove it"
        for path, data in contents.items()
        if not data
    ] + [
        f"{source}: the file {shown(path.name)} is not read; save its sheets as CSV files, or move it away"
        for path in _files(folder, _WORKBOOK_ENDINGS)
        if not is_quiet(path.stem)
    ]
    for message in doubts:
        warnings.warn(message, InputWarning, stacklevel=2)
    code_page = text.choose_code_page(contents.values(), source)

    @cache
    def load(path: Path, name: str) -> Sheet:
        data, page = (contents[path], code_page) if path in contents else (text.read_bytes(path), None)
        return _csv_sheet(
            text.decode_text(data, f"{source}/{path.name}", page), path.name, INSTANCE_TABLES[name], source
        )

    return [
        Part(
            path.stem, partial(lambda path, layout: load(path, layout.name), path), partial(_has_bytes, path)
        )
        for path in paths
    ]


def is_table(content: str) -> bool:
    """Whether text has a header with several headings of the operations."""
    return csv_file.headings_in(content, OPERATIONS) > 1


def decode_table(content: str, source: str, origin: Origin | None = None) -> Reading:
    """One CSV file that is the whole instance."""
    path = Path(source)
    sheet = _csv_sheet(content, "operations", OPERATIONS, source)
    if table_in_file(path) and path.is_file():
        beside = [
            other.name
            for other in _files(path.parent, CSV_ENDINGS)
            if table_in_file(other) not in (None, table_in_file(path))
        ]
        if beside:
            message = (
                f"{source}: the files beside it are not read ({', '.join(beside)}); "
                "to read them, give their folder"
            )
            warnings.warn(message, InputWarning, stacklevel=2)
    return attempts.read([_part("operations", lambda: sheet)], "file", source, origin, saved_together=True)


def decode_workbook(data: bytes, source: str, origin: Origin | None = None) -> Reading:
    return attempts.read(workbook_parts(data, source), "sheet", source, origin, saved_together=True)


def workbook_parts(data: bytes, source: str) -> list[Part]:
    workbook = open_workbook(data, source)
    return [
        _part(title, partial(workbook.read, title, key), title in workbook.hidden)
        for title, key in workbook.sheets
    ]


def file_part(content: str, source: str) -> Part:
    """One CSV file that may hold any table."""
    return Part(
        Path(source).stem,
        lambda layout: _csv_sheet(content, layout.name, layout, source),
        lambda: bool(content.strip()),
    )


def read_tables(
    tables: Mapping[str, object], source: str = "tables", origin: Origin | None = None
) -> Instance:
    """The instance in Arrow tables or data frames, each under the name that its sheet would have."""
    parts = [
        _part(title, partial(frames.read_sheet, title, frame, source)) for title, frame in tables.items()
    ]
    return attempts.read(parts, "table", source, origin, saved_together=True).instance


def write_folder(instance: Instance, folder: File) -> None:
    """Every table is written, the empty ones too, so that none is left over from an earlier instance."""
    if isinstance(folder, Uri):
        paths = [Path(name) for name in remote.names_in(folder) if name.lower().endswith(CSV_ENDINGS)]
    else:
        paths = _files(folder, CSV_ENDINGS) if folder.is_dir() else []
    existing = {table_named(path.stem): path.name for path in paths}
    for path in paths:
        name = table_in_file(path)
        if name == "overtime" or (name in ("down", "setups") and not table_named(path.stem)):
            raise InputError(
                f"{path}: this file would be read together with the new ones; write to another folder"
            )
    grids = InstanceWriter(instance, names.for_csv).grids()
    files = {existing.get(name, f"{name}.csv"): csv_file.encode(grid) for name, grid in grids.items()}
    if isinstance(folder, Uri):
        remote.upload(folder, files)
    else:
        atomic.write_folder(folder, files)


def encode_workbook(instance: Instance, target: str) -> bytes:
    from islands.formats.tables.workbooks import xlsx_writer

    grids = InstanceWriter(instance, names.for_workbook).grids()
    for name, grid in grids.items():
        if len(grid.rows) >= limits.MAX_SHEET_ROWS:
            fault = (
                f"{len(grid.rows):,} rows of {name} do not fit the {limits.MAX_SHEET_ROWS:,} rows of a sheet"
            )
            raise InputError(f"{target}: {fault}; write JSON or a folder of CSV files")
    return xlsx_writer.encode(grids)


def _part(title: str, read: Callable[[], Sheet], is_hidden: bool = False) -> Part:
    load = cache(read)

    def has_content() -> bool:
        try:
            return not all(is_blank(cell) for _, cells in load().rows for cell in cells.values())
        except InputError:
            return True

    return Part(title, lambda _: load(), has_content, is_hidden)


def _csv_sheet(content: str, label: str, layout: Layout, source: str) -> Sheet:
    sheet = csv_file.read_sheet(content, label, layout, source)
    return sheet._replace(rows=list(sheet.rows))


def _has_bytes(path: Path) -> bool:
    return path.is_file() and path.stat().st_size > 0


def _files(folder: Path, endings: tuple[str, ...]) -> list[Path]:
    try:
        return sorted(
            path
            for path in folder.iterdir()
            if path.suffix.strip().lower() in endings and not path.name.startswith((".", "~"))
        )
    except OSError as error:
        raise InputError(f"{folder}: cannot be read ({error.strerror}); give a readable folder") from None
