#!/usr/bin/env python3
"""Write the JSON Schemas under docs/schemas from the types. Run it after changing a type."""

from pathlib import Path

from islands.formats.atomic import write_folder
from islands.formats.schemas import schema_files

if __name__ == "__main__":
    write_folder(Path(__file__).parents[1] / "docs" / "schemas", schema_files())
