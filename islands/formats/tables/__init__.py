"""An instance as tables: the sheets of a workbook, or a folder of CSV files."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TypeVar

from islands.formats import atomic, text
from islands.formats.tables import csv_file, frames, names
from islands.formats.tables.instance_reader import InstanceReader
from islands.formats.tables.instance_writer import InstanceWriter
from islands.formats.tables.layout import (
    CSV_ENDINGS,
    INSTANCE_TABLES,
    REQUIRED_TABLES,
    table_in_file,
    table_named,
)
from islands.formats.tables.notation import Notation
from islands.formats.tables.sheet import Sheet
from islands.formats.tables.table import Table
from islands.formats.tables.xlsx_reader import Workbook
from islands.model import limits
from islands.model.errors import InputError, InputWarning
from islands.model.instance import Instance
from islands.model.validation.faults import Faults, nearest, shown

Part = TypeVar("Part")


def read_folder(folder: Path) -> Instance:
    source = str(folder)
    files = [(table_in_file(path), path.stem, path) for path in _csv_files(folder)]
    paths = _choose(files, "file", "{}.csv", source)
    contents = {name: text.read_bytes(path) for name, path in paths.items()}
    for name in (name for name, data in contents.items() if not data and name not in REQUIRED_TABLES):
        message = f"{paths[name]}: the file is empty, so there are no {name}; save it again, or remove it"
        warnings.warn(message, InputWarning, stacklevel=2)
    code_page = text.choose_code_page(contents.values(), source)
    sheets = {
        name: csv_file.read_sheet(
            text.decode_text(contents[name], str(path), code_page), path.name, INSTANCE_TABLES[name], source
        )
        for name, path in paths.items()
    }
    # Each file is saved by itself, so one cannot vouch for another's dates and decimals.
    return _read(sheets, Notation, source)


def decode_workbook(data: bytes, source: str) -> Instance:
    workbook = Workbook(data, source)
    titled = [(table_named(title), title, (title, part)) for title, part in workbook.sheets]
    sheets = {name: workbook.read(*sheet) for name, sheet in _choose(titled, "sheet", "{}", source).items()}
    notation = Notation()
    return _read(sheets, lambda: notation, source)


def read_tables(tables: Mapping[str, object], source: str = "tables") -> Instance:
    """The instance in Arrow tables or data frames, each under the name that its sheet would have."""
    titled = [(table_named(title), title, (title, frame)) for title, frame in tables.items()]
    chosen = _choose(titled, "table", "{}", source)
    notation = Notation()
    return _read(
        {name: frames.read_sheet(*part, source) for name, part in chosen.items()}, lambda: notation, source
    )


def write_folder(instance: Instance, folder: Path) -> None:
    """Every table is written, the empty ones too, so that none is left over from an earlier instance."""
    existing = {table_in_file(path): path.name for path in _csv_files(folder)} if folder.is_dir() else {}
    grids = InstanceWriter(instance, names.for_csv).grids()
    files = {existing.get(name, f"{name}.csv"): csv_file.encode(grid) for name, grid in grids.items()}
    atomic.write_folder(folder, files)


def encode_workbook(instance: Instance, target: str) -> bytes:
    from islands.formats.tables import xlsx_writer

    grids = InstanceWriter(instance, names.for_workbook).grids()
    for name, grid in grids.items():
        if len(grid.rows) >= limits.MAX_SHEET_ROWS:
            fault = (
                f"{len(grid.rows):,} rows of {name} do not fit the {limits.MAX_SHEET_ROWS:,} rows of a sheet"
            )
            raise InputError(f"{target}: {fault}; write JSON or a folder of CSV files")
    return xlsx_writer.encode(grids)


def _csv_files(folder: Path) -> list[Path]:
    try:
        return sorted(
            path
            for path in folder.iterdir()
            if path.suffix.strip().lower() in CSV_ENDINGS and not path.name.startswith((".", "~"))
        )
    except OSError as error:
        raise InputError(f"{folder}: cannot be read ({error.strerror}); give a readable folder") from None


def _choose(
    parts: Iterable[tuple[str | None, str, Part]], noun: str, pattern: str, source: str
) -> dict[str, Part]:
    """The file or sheet of each table, from each one's table (if it is one), title and self."""
    faults = Faults(source)
    chosen: dict[str, Part] = {}
    others = []
    for name, title, part in parts:
        if name is None:
            others.append(title)
        elif name in chosen:
            faults.add("", f"{shown(title)} is a second {noun} of {name}; rename or remove one")
        else:
            chosen[name] = part
    for name in (name for name in INSTANCE_TABLES if name not in chosen):
        alike = next((title for title in others if name in title.lower()), None) or nearest(
            name, others, 0.75
        )
        wanted = pattern.format(name)
        if name in REQUIRED_TABLES:
            mend = "add it" if alike is None else f"if {shown(alike)} is meant, rename it"
            faults.add("", f"there is no {noun} named {wanted}; {mend}")
        elif alike is not None:
            message = (
                f"{source}: the {noun} {shown(alike)} is not read; if it holds the {name}, name it {wanted}"
            )
            warnings.warn(message, InputWarning, stacklevel=2)
    faults.raise_any()
    return chosen


def _read(sheets: dict[str, Sheet], notation_of_sheet: Callable[[], Notation], source: str) -> Instance:
    faults = Faults(source)
    tables = {
        name: Table(layout, sheets.get(name, Sheet(name, [])), notation_of_sheet(), faults)
        for name, layout in INSTANCE_TABLES.items()
    }
    # Without its header or with slipped rows, a table would make every other look wrong.
    faults.raise_any()
    return InstanceReader(tables, faults).instance(source)
