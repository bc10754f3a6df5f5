"""Elites on their way between processes, or to a checkpoint: Arrow record batches, one row an elite."""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np

from decode.chromosome import Chromosome, Score, is_valid
from decode.decoder import score
from decode.problem import Problem
from islands.engines.elite import Elite


class WireError(ValueError):
    """Bytes that do not hold chromosomes of this problem."""


class EliteBatch:
    """Elites that are encoded only if they leave their process, and decoded only where they are opened.

    So the coordinator forwards migrants as plain bytes, and a run in one process never loads Arrow.
    """

    __slots__ = ("_data", "_elites")

    def __init__(self, content: Sequence[Elite] | bytes) -> None:
        self._data = content if isinstance(content, bytes) else None
        self._elites = None if isinstance(content, bytes) else list(content)

    def __reduce__(self) -> tuple[type["EliteBatch"], tuple[bytes]]:
        return EliteBatch, (self.data,)

    @property
    def data(self) -> bytes:
        """The record batch as an Arrow IPC message."""
        if self._data is None:
            self._data = _to_batch(self._elites or []).serialize().to_pybytes()
        return self._data

    def open(self, problem: Problem) -> list[Elite]:
        """Private copies that are safe to give to a kernel, with the scores that their sender claims."""
        elites = _from_batch(to_record_batch(self.data)) if self._elites is None else self._elites
        copies = [_with(elite, Chromosome(*map(np.array, elite.chromosome)), elite.score) for elite in elites]
        if not all(is_valid(problem, elite.chromosome) for elite in copies):
            raise WireError("a chromosome does not fit the instance")
        return copies

    def open_and_score(self, problem: Problem) -> list[Elite]:
        """As `open`, but trusting no claim."""
        return [_with(each, each.chromosome, score(problem, each.chromosome)) for each in self.open(problem)]


@functools.cache
def schema() -> Any:
    import pyarrow as pa

    genes = [(name, pa.large_list(pa.int32())) for name in Chromosome._fields]
    scores = [(name, pa.int64()) for name in Score._fields]
    return pa.schema([*genes, *scores, ("recipe", pa.string()), ("operator", pa.string())])


def to_record_batch(data: bytes, layout: Any = None) -> Any:
    """Of elites, unless another `layout` is given."""
    import pyarrow as pa

    try:
        batch = pa.ipc.read_record_batch(pa.py_buffer(data), layout or schema())
        batch.validate(full=True)
    except (pa.ArrowException, OSError, EOFError) as error:
        raise WireError(f"not a batch of the expected kind: {error}") from error
    return batch


def _with(elite: Elite, chromosome: Chromosome, its_score: Score) -> Elite:
    return Elite(chromosome, its_score, elite.recipe, elite.operator)


def _to_batch(elites: Sequence[Elite]) -> Any:
    import pyarrow as pa

    columns = []
    for part in range(len(Chromosome._fields)):
        rows = [elite.chromosome[part] for elite in elites]
        offsets = np.cumsum([0, *map(len, rows)], dtype=np.int64)
        genes = np.concatenate([np.empty(0, np.int32), *rows])
        columns.append(pa.LargeListArray.from_arrays(offsets, pa.array(genes, pa.int32())))
    columns += [[int(elite.score[part]) for elite in elites] for part in range(len(Score._fields))]
    columns += [[elite.recipe for elite in elites], [elite.operator for elite in elites]]
    return pa.record_batch(columns, schema=schema())


def _from_batch(batch: Any) -> list[Elite]:
    order, choice, *plain = batch.columns
    if any(column.null_count for column in (*batch.columns, order.values, choice.values)):
        raise WireError("an elite has a missing value")
    rows = zip(order, choice, *(column.to_pylist() for column in plain), strict=True)
    return [
        Elite(Chromosome(order.values.to_numpy(), choice.values.to_numpy()), Score(*parts), recipe, operator)
        for order, choice, *parts, recipe, operator in rows
    ]
