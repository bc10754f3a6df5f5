"""The two small records of a run directory: what the run is, and how it stands."""

from typing import Literal, TypeVar

import msgpack
import msgspec
from msgspec import Struct

from islands.formats.config import Config
from islands.model.errors import InputError
from islands.model.instance import Objective
from islands.model.result import IslandStatistics
from islands.version import __version__

FORMAT = 4

Ending = Literal["time", "epochs", "optimal", "recipes", "patience", "interrupted", "failed"]
"""Why a search ended: its budget, a proof, the recipes' stopping rules, no gain, a signal, or an error."""

UNFINISHED = (None, "interrupted", "failed")


class Manifest(Struct, frozen=True, kw_only=True):
    """`time_limit` and `epochs` count from the run's first start. `islands` is None for one a core."""

    format: int = FORMAT
    version: str = __version__
    instance: str
    instance_sha256: str = ""
    baseline_sha256: str = ""  # empty unless the run is a replan
    objective: Objective
    seed: int
    time_limit: float | None
    epochs: int | None
    islands: int | None
    recipes: list[str] | None
    config: Config
    warnings: tuple[str, ...] = ()  # of reading the input, which a resumed run does not do again
    patience: float | None = None


class RunStatus(Struct, kw_only=True):
    """`updated` is in seconds since 1970."""

    format: int = FORMAT
    updated: float
    ending: Ending | None
    seconds: float
    epochs: int
    value: int
    feasible: bool
    lower_bound: int
    islands: list[IslandStatistics]
    nodes: int = 1


class Damaged(ValueError):
    """A stored file that is not as it was written."""


Record = TypeVar("Record")


def pack(record: object) -> bytes:
    return msgpack.packb(msgspec.to_builtins(record, builtin_types=(bytes,)))


def unpack(data: bytes, kind: type[Record], where: str) -> Record:
    """The format's version is read first, since a newer record may have any other shape."""
    try:
        fields = msgpack.unpackb(data, strict_map_key=False)
    except (ValueError, TypeError, msgpack.UnpackException) as error:
        raise Damaged(f"it is cut short or garbled: {error}") from error
    found = fields.get("format") if isinstance(fields, dict) else None
    if isinstance(found, int) and found > FORMAT:
        raise InputError(
            f"{where}: it has format {found}, and islands {__version__} reads up to {FORMAT}; upgrade islands"
        )
    try:
        return msgspec.convert(fields, kind)
    except msgspec.ValidationError as error:
        raise Damaged(str(error)) from error
