"""The schedule as a Parquet table, for data frames and databases."""

import pyarrow as pa
import pyarrow.parquet as pq

from islands.formats.json_document import FORMAT, to_json
from islands.formats.tables.clock import TableClock
from islands.formats.tables.layout import PLAN, TEXT_COLUMNS
from islands.formats.tables.schedule_writer import step_names
from islands.model.instance import Instance
from islands.model.schedule import Schedule


def encode(instance: Instance, schedule: Schedule) -> bytes:
    sink = pa.BufferOutputStream()
    pq.write_table(table(instance, schedule), sink)
    return bytes(sink.getvalue())


def table(instance: Instance, schedule: Schedule) -> pa.Table:
    values = {name: [getattr(entry, name) for entry in schedule.operations] for name in PLAN.columns}
    columns = {
        name: pa.array(values[name], pa.string() if name in TEXT_COLUMNS else pa.int64()) for name in values
    }
    columns["name"] = pa.array(step_names(instance, schedule), pa.string())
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
    }
    return pa.table(columns, metadata={"islands": to_json(about)})
