"""What `islands status` says of a batch's folder, summed over its shards."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, get_args

from islands.batch.shard import Shard
from islands.batch.table import SUMMARY, State, merged, read_all
from islands.formats.object_store import ObjectStore
from islands.run.wording import counted
from islands.storage.lease import lease_for
from islands.storage.store import LocalStore


def batch_facts(store: LocalStore | ObjectStore) -> dict[str, Any] | None:
    """None if no batch has written there."""
    summaries = read_all(store, store.names())
    matches = filter(None, map(SUMMARY.fullmatch, summaries))
    shards = [Shard(int(match[1] or 0), int(match[2] or 1)) for match in matches]
    if not shards:
        return None
    states = Counter(row.state for row in merged(summaries).values())
    running = sum(lease_for(store, shard.mark).is_held() for shard in shards)
    # After the shards were changed, any one complete set covers the batch.
    missing = min(count - begun for count, begun in Counter(shard.of for shard in shards).items())
    is_over = not (missing or states["unfinished"] or states["failed"])
    return {
        "state": "running" if running else "finished" if is_over else "stopped",
        "instances": {state: states[state] for state in get_args(State)},
        "shards": {"begun": len(shards), "running": running, "missing": missing},
    }


def batch_lines(facts: dict[str, Any]) -> Iterator[str]:
    instances, shards = facts["instances"], facts["shards"]
    yield f"A batch of {counted(sum(instances.values()), 'instance')}: {facts['state']}"
    yield from (f"  {state}: {count:,}" for state, count in instances.items() if count)
    yield f"Shards: {shards['begun']:,} begun, {shards['running']:,} running, {shards['missing']:,} not begun"
