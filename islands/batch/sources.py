"""The instances that a batch's arguments name."""

import os
from collections.abc import Iterable
from pathlib import Path

from islands.formats import remote
from islands.formats.locations import File, Uri
from islands.formats.tables.layouts.columns import table_in_file
from islands.model.errors import InputError

ENDING = ".schedule.json"


def instances_in(sources: Iterable[File]) -> list[File]:
    """A folder or a prefix stands for what is in it, unless it holds the tables of one instance."""
    found: dict[str, File] = {}
    for source in sources:
        is_folder = source.endswith("/") if isinstance(source, Uri) else source.is_dir()
        names = (
            []
            if not is_folder
            else remote.names_in(source)
            if isinstance(source, Uri)
            else sorted(os.listdir(source))
        )
        if not is_folder or any(table_in_file(Path(name)) for name in names):
            found[os.path.realpath(source)] = source
            continue
        inside = [
            source / name for name in names if not (name.startswith((".", "~", "#")) or name.endswith(ENDING))
        ]
        if not inside:
            raise InputError(f"{source}: there is no instance in it; check the name")
        found |= {os.path.realpath(path): path for path in map(_as_folder, inside)}
    return list(found.values())


def _as_folder(path: File) -> File:
    return path / "" if isinstance(path, Uri) and not path.suffix and remote.names_in(path) else path
