"""A batch's summary table, which is also its memory of what is done."""

import csv
import io
from typing import Literal

import msgspec
from msgspec import Struct

from islands.model.errors import InputError
from islands.storage.store import Store

SUMMARY = "summary.csv"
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


def read_rows(store: Store) -> list[Row]:
    where = f"{store.name}/{SUMMARY}"
    try:
        lines = csv.DictReader(
            io.StringIO((store.read(SUMMARY) or b"").decode("utf-8-sig", "surrogateescape"))
        )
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
