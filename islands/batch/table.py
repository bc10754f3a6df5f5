"""A batch's summary table, which is also its memory of what is done."""

import csv
import io
import re
from typing import Literal

import msgspec
from msgspec import Struct

from islands.batch.shard import Shard
from islands.model.errors import InputError
from islands.storage.store import Store

SUMMARY = re.compile(r"summary(?:-([0-9]+)-of-([0-9]+))?\.csv")
FORMAT = 1

State = Literal["solved", "infeasible", "bad input", "failed", "unfinished"]
STATUSES: dict[State, int] = {"failed": 1, "bad input": 2, "infeasible": 3}  # the first of these counts


class Row(Struct, kw_only=True):
    """`fingerprint` covers the instance and the objective, so that a changed file is solved again."""

    instance: str
    state: State
    objective: str = ""
    value: int | None = None
    lower_bound: int | None = None
    seconds: float | None = None
    schedule: str = ""
    message: str = ""
    fingerprint: str = ""
    format: int = FORMAT
    warnings: str = ""  # of reading the instance, one a line

    @property
    def done(self) -> bool:
        return self.state in ("solved", "infeasible")


def summary_name(shard: Shard) -> str:
    return f"summary{shard.mark}.csv"


def read_all(store: Store, names: list[str]) -> dict[str, list[Row]]:
    """Every shard's summary, by its name."""
    return {name: read_rows(store, name) for name in names if SUMMARY.fullmatch(name)}


def merged(summaries: dict[str, list[Row]]) -> dict[str, Row]:
    """By schedule. Where the shards have changed, an instance that any has finished is finished."""
    rows = sorted((row for listed in summaries.values() for row in listed), key=lambda row: row.done)
    return {row.schedule: row for row in rows}


def read_rows(store: Store, name: str) -> list[Row]:
    where = f"{store.name}/{name}"
    try:
        lines = csv.DictReader(io.StringIO((store.read(name) or b"").decode("utf-8-sig", "surrogateescape")))
        filled = [{key: cell for key, cell in line.items() if key and cell} for line in lines]
        if any(int(cells.get("format", FORMAT)) > FORMAT for cells in filled):
            raise InputError(f"{where}: a newer islands wrote it; upgrade islands")
        return msgspec.convert(filled, list[Row], strict=False)
    except InputError:
        raise
    except (ValueError, csv.Error, msgspec.ValidationError) as error:
        raise InputError(
            f"{where}: not a batch's summary ({error}); move it, or use another folder"
        ) from error


def encode_rows(rows: list[Row]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(Row.__struct_fields__)
    writer.writerows(map(msgspec.structs.astuple, rows))
    return text.getvalue().encode("utf-8", "surrogateescape")


def exit_status(rows: list[Row]) -> int:
    states = {row.state for row in rows}
    return next((status for state, status in STATUSES.items() if state in states), 0)
