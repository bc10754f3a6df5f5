"""Walks and slices on their way between processes, or to a checkpoint: one Arrow row an operation."""

import functools
from typing import Any

import numpy as np

from decode.problem import Array
from islands.migration.wire import WireError


class RowBatch:
    """Like an `EliteBatch`, it becomes an Arrow record batch only if it leaves its process."""

    __slots__ = ("_data", "_rows")

    def __init__(self, content: Array | bytes) -> None:
        self._data = content if isinstance(content, bytes) else None
        self._rows = None if isinstance(content, bytes) else content

    def __reduce__(self) -> tuple[type["RowBatch"], tuple[bytes]]:
        return RowBatch, (self.data,)

    @property
    def data(self) -> bytes:
        """An Arrow IPC stream. It is compressed, since a link that loses packets carries little."""
        import pyarrow as pa

        if self._data is None:
            assert self._rows is not None
            layout = _schema(self._rows.dtype)
            columns = [np.ascontiguousarray(self._rows[name]) for name in layout.names]
            sink, options = (
                pa.BufferOutputStream(),
                pa.ipc.IpcWriteOptions(compression="zstd", use_threads=False),
            )
            with pa.ipc.new_stream(sink, layout, options=options) as writer:
                writer.write_batch(pa.record_batch(columns, schema=layout))
            self._data = sink.getvalue().to_pybytes()
        return self._data

    def open(self, kind: np.dtype[Any]) -> Array:
        """Records of that kind, not yet validated, which must not be changed."""
        if self._rows is None:
            batch = _read(self.data, _schema(kind))
            self._rows = np.zeros(batch.num_rows, kind)
            for name, column in zip(batch.schema.names, batch.columns, strict=True):
                self._rows[name] = column.to_numpy()
        return self._rows


def _read(data: bytes, layout: Any) -> Any:
    import pyarrow as pa

    try:
        batch = pa.ipc.open_stream(data, options=pa.ipc.IpcReadOptions(use_threads=False)).read_next_batch()
        batch.validate(full=True)
    except (pa.ArrowException, OSError, EOFError, StopIteration) as error:
        raise WireError(f"not a batch of rows: {error}") from error
    if batch.schema != layout or any(column.null_count for column in batch.columns):
        raise WireError("the rows have other columns, or a missing value")
    return batch


@functools.cache
def _schema(kind: np.dtype[Any]) -> Any:
    import pyarrow as pa

    return pa.schema([(name, pa.from_numpy_dtype(kind[name])) for name in kind.names or ()])
