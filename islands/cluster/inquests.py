"""Telling a process that failed from one that was lost with its node, which is nobody's fault."""

from collections.abc import Iterator
from typing import Generic, TypeVar

from islands.cluster.nodes import Nodes

Case = TypeVar("Case")


class Inquests(Generic[Case]):
    """A death is judged once its node has answered again, or Ray has given the node up."""

    def __init__(self, nodes: Nodes) -> None:
        self._nodes = nodes
        self._open: list[tuple[str, Case]] = []

    def __len__(self) -> int:
        return len(self._open)

    def open(self, node: str, case: Case) -> None:
        self._nodes.doubt(node)
        self._open.append((node, case))

    def verdicts(self) -> Iterator[tuple[Case, bool]]:
        """Each case that can be closed, and whether the process itself is to blame."""
        for entry in [entry for entry in self._open if not self._nodes.is_in_doubt(entry[0])]:
            self._open.remove(entry)
            yield entry[1], self._nodes.is_alive(entry[0])
