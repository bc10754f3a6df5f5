"""The schedule as a Parquet table, for data frames and databases."""

import json

import pyarrow as pa
import pyarrow.parquet as pq

from islands.formats import json_schedule
from islands.formats.json_document import FORMAT, to_json
from islands.formats.tables.cells.clock import TableClock
from islands.formats.tables.plan.schedule_writer import planners_columns, step_names
from islands.model import limits
from islands.model.errors import InputError
from islands.model.instance import Instance
from islands.model.rounding import round_up
from islands.model.schedule import Schedule

_ENTRY_COLUMNS = ("job", "lot", "step", "machine", "start", "end", "portions", "team", "setup_start")
_TEXT_COLUMNS = ("job", "machine", "name", "team")


def encode(instance: Instance, schedule: Schedule) -> bytes:
    sink = pa.BufferOutputStream()
    pq.write_table(table(instance, schedule), sink)
    return bytes(sink.getvalue())


def table(instance: Instance, schedule: Schedule) -> pa.Table:
    values = {name: [getattr(entry, name) for entry in schedule.operations] for name in _ENTRY_COLUMNS}
    teams, setup_starts = values.pop("team"), values.pop("setup_start")
    values["name"] = step_names(instance, schedule)
    if instance.teams or any(teams):
        values["team"] = teams
    if any(time is not None for time in setup_starts):
        values["setup_start"] = setup_starts
    columns = {
        name: pa.array(values[name], pa.string() if name in _TEXT_COLUMNS else pa.int64()) for name in values
    }
    columns |= {
        name: pa.array(cells, pa.int64() if name == "number" else pa.string())
        for name, cells in planners_columns(instance, schedule).items()
    }
    if instance.origin is not None:
        clock = TableClock(instance.time_unit, instance.origin)
        moments = {time: clock.date_and_time(time) for time in {*values["start"], *values["end"]}}
        for name in ("start", "end"):
            columns[f"{name}_time"] = pa.array([moments[time] for time in values[name]], pa.timestamp("ms"))
    about = {
        "format": FORMAT,
        "instance": instance.name,
        "time_unit": instance.time_unit,
        "objective": schedule.objective,
        "value": schedule.value,
        "feasible": schedule.feasible,
        "origin": instance.origin,
        "now": round_up(instance.now) or None,
    }
    return pa.table(columns, metadata={"islands": to_json(about)})


def decode(data: bytes, source: str) -> Schedule:
    """The rows are checked as those of a JSON schedule are."""
    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        size = sum(group.total_byte_size for group in groups)
        if file.metadata.num_rows > limits.MAX_OPERATIONS or size > limits.MAX_UNPACKED_BYTES:
            raise InputError(
                f"{source}: it holds more than the limit of {limits.MAX_OPERATIONS:,} operations"
            )
        rows = file.read([name for name in _ENTRY_COLUMNS if name in file.schema_arrow.names]).to_pylist()
        about = json.loads((file.schema_arrow.metadata or {}).get(b"islands", "{}"))
        claims = {
            key: about[key]
            for key in ("format", "instance", "objective", "value", "feasible", "origin", "now")
            if key in about
        }
        document = to_json({**claims, "operations": rows})
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, TypeError, NotImplementedError, RecursionError) as error:
        raise InputError(
            f"{source}: it is not a Parquet file of a schedule ({error}); write it again"
        ) from None
    return json_schedule.decode(document, source)
