import json
from datetime import datetime

import pyarrow.parquet as pq

from islands.api.outputs import check_outputs, write_output
from islands.model.instance import Instance, Job, Machine, Operation
from tests.islands.formats.samples import refusal, small_kitchen, small_plan


def test_bad_outputs_are_refused_together_and_nothing_is_written(tmp_path):
    (tmp_path / "day.json").write_text("{}")
    (tmp_path / "link.json").symlink_to("day.json")
    (tmp_path / "folder.csv").mkdir()
    before = set(tmp_path.iterdir())
    names = ["plan.txt", "absent/plan.json", "link.json", "folder.csv", "Jobs.csv", "plan.CSV", "plan.html"]
    message = refusal(
        check_outputs, [tmp_path / name for name in names], None, [tmp_path / "day.json", tmp_path]
    )
    expected = ["no output format", "no folder", "overwrite an input", "is a folder", "overwrite an input"]
    assert all(words in line for words, line in zip(expected, message.splitlines(), strict=True))
    assert set(tmp_path.iterdir()) == before


def test_a_plan_too_long_for_a_sheet_is_refused_beforehand(tmp_path):
    instance = Instance([Machine("m")], [Job("j", [Operation({"m": 1})], quantity=1_100_000, lot_size=1)])
    check_outputs([tmp_path / "plan.csv"], instance)
    assert "do not fit" in refusal(check_outputs, [tmp_path / "plan.xlsx"], instance)


def test_parquet(tmp_path):
    write_output(tmp_path / "plan.parquet", small_kitchen(), small_plan())
    table = pq.read_table(tmp_path / "plan.parquet")
    assert table.num_rows == 4
    assert table.to_pylist()[1] == {
        **{"job": "cod", "lot": 1, "step": 2, "machine": "oven 1", "start": 377, "end": 397, "portions": 100},
        **{
            "name": "bake",
            "start_time": datetime(2027, 1, 14, 6, 17),
            "end_time": datetime(2027, 1, 14, 6, 37),
        },
    }
    assert json.loads(table.schema.metadata[b"islands"])["value"] == 10
