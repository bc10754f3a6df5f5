"""One of several commands that share a batch's instances and its folder."""

import os
import re
from typing import NamedTuple

from islands.model.errors import InputError

MOST_SHARDS = 10_000
# Each service's variables for the index and for the count, where it gives one.
_ARRAYS = (
    ("AWS_BATCH_JOB_ARRAY_INDEX", ""),
    ("BATCH_TASK_INDEX", "BATCH_TASK_COUNT"),
    ("JOB_COMPLETION_INDEX", ""),
    ("SLURM_ARRAY_TASK_ID", "SLURM_ARRAY_TASK_COUNT"),
)


class Shard(NamedTuple):
    number: int = 0
    of: int = 1

    @property
    def mark(self) -> str:
        """What sets its own files apart. A batch of one has none."""
        return f"-{self.number}-of-{self.of}" if self.of > 1 else ""


def read_shard(text: str | None) -> Shard:
    """`2/4`, `auto/4`, or `auto` where the service gives the count too."""
    if text is None:
        return Shard()
    index, _, count = text.partition("/")
    first, stride = "0", "1"
    if index == "auto":
        names = next((names for names in _ARRAYS if names[0] in os.environ), None)
        if names is None:
            listed = ", ".join(name for name, _ in _ARRAYS)
            raise InputError(f"--shard {text}: none of {listed} is set; run it as an array job, or give I/N")
        index, count = os.environ[names[0]], count or os.environ.get(names[1], "")
        if names[0].startswith("SLURM"):  # its arrays may be 1-4 or 0-30:10
            first, stride = (
                os.environ.get(f"SLURM_ARRAY_TASK_{name}", default)
                for name, default in (("MIN", "0"), ("STEP", "1"))
            )
            # Failed tasks that are submitted again by themselves keep their numbers.
            first = first if count == os.environ.get(names[1]) else "0"
    if all(re.fullmatch(r"[0-9]{1,9}", part) for part in (index, count, first, stride)):
        shard = Shard((int(index) - int(first)) // max(int(stride), 1), int(count))
        if 0 <= shard.number < shard.of <= MOST_SHARDS:
            return shard
    mend = f"write I/N or auto/N, with I from 0 to N - 1 and N up to {MOST_SHARDS:,}"
    raise InputError(f"--shard {text}: {index}/{count or '?'} is no shard; {mend}")
