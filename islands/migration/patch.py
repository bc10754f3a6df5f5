"""A walk on the wire: only the genes that differ from a chromosome that both sides hold."""

import functools
import zlib
from typing import Any

import numpy as np

from decode.chromosome import Chromosome
from decode.problem import Array
from islands.migration.wire import WireError

COLUMNS = ("position", "operation", "choice")


class Patch:
    """Like an `EliteBatch`, it becomes an Arrow record batch only if it leaves its process."""

    __slots__ = ("_columns", "_data")

    def __init__(self, content: list[Array] | bytes) -> None:
        self._data = content if isinstance(content, bytes) else None
        self._columns = None if isinstance(content, bytes) else content

    def __reduce__(self) -> tuple[type["Patch"], tuple[bytes]]:
        return Patch, (self.data,)

    @classmethod
    def between(cls, old: Chromosome | None, new: Chromosome) -> "Patch":
        """Without `old`, all of `new`. A hold has a row of its own, under its index in `choice`."""
        size = len(new.order)
        differs = np.ones_like(new.by_operation(), bool)
        if old:
            differs = (old.by_operation() != new.by_operation())[:, new.order]
            differs[0] |= old.order != new.order
        halves, positions = (part.astype(np.int32) for part in np.nonzero(differs))
        indices = new.order[positions] + size * halves
        return cls([positions, indices, new.choice[indices]])

    @property
    def data(self) -> bytes:
        """The record batch as an Arrow IPC message."""
        import pyarrow as pa

        if self._data is None:
            self._data = pa.record_batch(self._columns, schema=_schema()).serialize().to_pybytes()
        return self._data

    def applied(self, old: Chromosome | None, size: int, expected: int) -> Chromosome | None:
        """A new chromosome, not yet validated. None if the sender started from another one than `old`."""
        positions, indices, choices = self._columns or _decode(self.data)
        length = len(old.choice) if old else size * (1 + int((indices >= size).any()))
        bounds = (positions, size), (indices, length)
        if len(positions) and not all(0 <= part.min() <= part.max() < bound for part, bound in bounds):
            raise WireError("a patch does not fit the instance")
        genes = old.copy() if old else Chromosome(np.zeros(size, np.int32), np.zeros(length, np.int32))
        genes.order[positions], genes.choice[indices] = indices % size, choices
        return genes if checksum(genes) == expected else None


def checksum(genes: Chromosome) -> int:
    return zlib.crc32(genes.choice.data, zlib.crc32(genes.order.data))


@functools.cache
def _schema() -> Any:
    import pyarrow as pa

    return pa.schema([(name, pa.int32()) for name in COLUMNS])


def _decode(data: bytes) -> list[Array]:
    import pyarrow as pa

    try:
        batch = pa.ipc.read_record_batch(pa.py_buffer(data), _schema())
        batch.validate(full=True)
        return [column.to_numpy() for column in batch.columns]
    except (pa.ArrowException, OSError, EOFError) as error:
        raise WireError(f"not a patch: {error}") from error
