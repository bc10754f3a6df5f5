"""Dispatching rules on their way between islands: an Arrow record batch, one row a rule.

Their scores only steer the choice of parents, so they are taken on trust.
"""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np

from decode.chromosome import Score
from islands.engines.phases.rule_breeding import LARGEST_NUMBER
from islands.engines.phases.rules import Rule
from islands.migration.wire import WireError, to_record_batch


def encode_rules(rules: Sequence[Rule]) -> bytes:
    import pyarrow as pa

    scores = [[int(rule.score[part]) for rule in rules] for part in range(len(Score._fields))]
    columns = [[rule.numbers for rule in rules], *scores, [rule.age for rule in rules]]
    return bytes(pa.record_batch(columns, schema=_schema()).serialize().to_pybytes())


def decode_rules(data: bytes) -> list[Rule]:
    batch = to_record_batch(data, _schema())
    if any(column.null_count for column in batch.columns):
        raise WireError("a rule has a missing value")
    rows = zip(*(column.to_pylist() for column in batch.columns), strict=True)
    rules = [Rule(np.array(numbers, float), Score(*score), age) for numbers, *score, age in rows]
    if not all((np.abs(rule.numbers) <= LARGEST_NUMBER).all() for rule in rules):
        raise WireError("a rule has a number out of range")
    return rules


@functools.cache
def _schema() -> Any:
    import pyarrow as pa

    counts = [(name, pa.int64()) for name in (*Score._fields, "age")]
    return pa.schema([("numbers", pa.list_(pa.float64())), *counts])
