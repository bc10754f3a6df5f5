"""How a writer is told that a store is another's."""

from islands.model.errors import IslandsError, TryAgain
from islands.storage.store import Store


class LeaseLost(IslandsError):
    """Another writer has taken over, so this one must write no more."""


def in_use(store: Store) -> TryAgain:
    return TryAgain(
        f"{store.name}: another run is writing there; wait for it, stop it, or use another folder"
    )
