from dataclasses import replace

from islands.formats import parquet_schedule
from tests.greedy import greedy_schedule
from tests.random_instances import random_instance, random_instance_with_rules

COLUMNS = ["job", "lot", "step", "machine", "start", "end", "portions", "name"]


def test_teams_and_a_sum_of_measures_make_the_round_trip():
    instance = random_instance_with_rules(1, ["teams", "sum"])
    schedule = replace(greedy_schedule(instance), objective=instance.objective, value=7, feasible=False)
    assert any(entry.team for entry in schedule.operations)
    assert parquet_schedule.table(instance, schedule).column_names == [*COLUMNS, "team"]
    assert parquet_schedule.decode(parquet_schedule.encode(instance, schedule), "x") == schedule


def test_an_instance_without_teams_has_no_column_for_them():
    instance = random_instance(1)
    assert parquet_schedule.table(instance, greedy_schedule(instance)).column_names == COLUMNS
