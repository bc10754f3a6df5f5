"""A checkpoint as two files: all chromosomes in an Arrow file, and the rest in a msgpack record.

The record holds the checksums of both and is written last, so it is what makes the checkpoint exist.
"""

import hashlib
from typing import Any

import msgpack
import msgspec
import pyarrow as pa
from msgspec import Struct

from islands.cluster.manifest import FORMAT, Damaged, Ending, Manifest, pack, unpack
from islands.cluster.messages import SavedRun
from islands.cluster.wire import Parcel, schema, to_record_batch


class Checkpoint(Struct):
    manifest: Manifest
    ending: Ending | None
    run: SavedRun


class Seal(Struct, kw_only=True):
    format: int = FORMAT
    populations_sha256: str
    state_sha256: str
    state: bytes


def encode(checkpoint: Checkpoint) -> tuple[bytes, bytes]:
    """The populations and the record. In the record, a parcel is the number of its record batch."""
    parcels: list[Parcel] = []

    def number(parcel: Parcel) -> int:
        parcels.append(parcel)
        return len(parcels) - 1

    state = msgpack.packb(msgspec.to_builtins(checkpoint, builtin_types=(bytes,), enc_hook=number))
    sink = pa.BufferOutputStream()
    options = pa.ipc.IpcWriteOptions(compression="zstd", use_threads=False)
    with pa.ipc.new_file(sink, schema(), options=options) as writer:
        for parcel in parcels:
            writer.write_batch(to_record_batch(parcel.data))
    populations = sink.getvalue().to_pybytes()
    seal = Seal(populations_sha256=_sha256(populations), state_sha256=_sha256(state), state=state)
    return populations, pack(seal)


def decode(populations: bytes, record: bytes, where: str) -> Checkpoint:
    seal = unpack(record, Seal, where)
    if (seal.populations_sha256, seal.state_sha256) != (_sha256(populations), _sha256(seal.state)):
        raise Damaged("its checksum does not match")
    try:
        batches = pa.ipc.open_file(pa.py_buffer(populations))

        def parcel(_kind: type, number: Any) -> Parcel:
            return Parcel(batches.get_batch(number).serialize().to_pybytes())

        return msgspec.convert(msgpack.unpackb(seal.state, strict_map_key=False), Checkpoint, dec_hook=parcel)
    except (msgspec.ValidationError, pa.ArrowException, ValueError) as error:
        raise Damaged(str(error)) from error


def _sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
