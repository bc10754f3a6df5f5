"""A checkpoint as two files: all chromosomes in an Arrow file, and the rest in a msgpack record.

The record holds the checksums of both and is written last, so it is what makes the checkpoint exist.
"""

import hashlib
from typing import Any

import msgpack
import msgspec
import pyarrow as pa
from msgspec import Struct

from islands.migration.messages import SavedRun
from islands.migration.row_wire import RowBatch
from islands.migration.wire import EliteBatch, schema, to_record_batch
from islands.storage.manifest import FORMAT, Damaged, Ending, Manifest, pack, unpack


class Checkpoint(Struct):
    manifest: Manifest
    ending: Ending | None
    run: SavedRun


class CheckpointRecord(Struct, kw_only=True):
    format: int = FORMAT
    populations_sha256: str
    state_sha256: str
    state: bytes


def encode(checkpoint: Checkpoint) -> tuple[bytes, bytes]:
    """The populations and the record. In the record, elites are the number of their record batch."""
    batches: list[EliteBatch] = []

    def number(batch: EliteBatch | RowBatch) -> int | bytes:
        if isinstance(batch, RowBatch):
            return batch.data
        batches.append(batch)
        return len(batches) - 1

    state = msgpack.packb(msgspec.to_builtins(checkpoint, builtin_types=(bytes,), enc_hook=number))
    sink = pa.BufferOutputStream()
    options = pa.ipc.IpcWriteOptions(compression="zstd", use_threads=False)
    with pa.ipc.new_file(sink, schema(), options=options) as writer:
        for batch in batches:
            writer.write_batch(to_record_batch(batch.data))
    populations = sink.getvalue().to_pybytes()
    header = CheckpointRecord(
        populations_sha256=_sha256(populations), state_sha256=_sha256(state), state=state
    )
    return populations, pack(header)


def decode(populations: bytes, record: bytes, where: str) -> Checkpoint:
    header = unpack(record, CheckpointRecord, where)
    if (header.populations_sha256, header.state_sha256) != (_sha256(populations), _sha256(header.state)):
        raise Damaged("its checksum does not match")
    try:
        batches = pa.ipc.open_file(pa.py_buffer(populations))

        def batch(kind: type, number: Any) -> EliteBatch | RowBatch:
            if kind is RowBatch:
                return RowBatch(bytes(number))
            return EliteBatch(batches.get_batch(number).serialize().to_pybytes())

        return msgspec.convert(
            msgpack.unpackb(header.state, strict_map_key=False), Checkpoint, dec_hook=batch
        )
    except (msgspec.ValidationError, pa.ArrowException, ValueError) as error:
        raise Damaged(str(error)) from error


def _sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
