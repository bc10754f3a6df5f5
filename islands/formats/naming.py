"""Names an instance that has no name of its own after its file."""

import os
from pathlib import PurePath


def name_from(source: str) -> str:
    path = PurePath(os.path.abspath(source))
    name = path.name if os.path.isdir(source) else path.stem.removesuffix(".cjs")
    # A file's name need not be valid Unicode.
    return name.encode(errors="replace").decode() or "instance"
