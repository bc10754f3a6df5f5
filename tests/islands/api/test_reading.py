from datetime import datetime

import pyarrow as pa
import pytest

import islands

STEPS = pa.table({"job": [7, 8], "step": [1.0, 1.0], "machine": ["saw", "saw"], "time": [0.5, 2.0]})
ORDERS = {"job": [7, 8], "quantity": [10, 3], "due": [datetime(2027, 5, 3, 7), None]}
TABLES = {"operations": STEPS, "settings": {"origin": datetime(2027, 5, 3, 6)}}


def test_tables_go_in_and_a_table_comes_out():
    instance = islands.read_tables({**TABLES, "jobs": pa.table(ORDERS)})
    assert [job.due for job in instance.jobs] == [60, None]
    plan = pa.table(islands.solve(instance, islands=1, time_limit=0.2)).sort_by("start").to_pydict()
    assert (plan["job"], plan["end"]) == (["7", "8"], [5, 11])


def test_an_unread_column_is_a_warning_or_a_refusal():
    tables = {**TABLES, "jobs": pa.table({**ORDERS, "glaze": ["egg", "milk"]})}
    with pytest.warns(islands.InputWarning, match="glaze"):
        assert "glaze" in islands.read_tables(tables).warnings[0]
    with pytest.raises(islands.InputError, match="glaze"):
        islands.read_tables(tables, strict=True)


@pytest.mark.parametrize("tables", [STEPS, [STEPS], {0: STEPS}, None])
def test_tables_need_their_names(tables):
    with pytest.raises(islands.InputError, match="by name"):
        islands.read_tables(tables)
