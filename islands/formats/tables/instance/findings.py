"""What one attempt at reading tables found: faults, warnings, and how it understood them."""

from islands.formats.reading import Taken
from islands.model.validation.faults import Faults, shown

_NAMES_SHOWN = 5


class Findings(Faults):
    """Warnings wait here, since an attempt that fails may be followed by another.

    `blamed` has the label and heading of each column with a faulty cell. `accepted` are the kinds of doubt
    that the settings silence, and `mapped_titles` the titles that they give a meaning.
    """

    def __init__(self, source: str) -> None:
        super().__init__(source)
        self.warnings: list[str] = []
        self.notes: list[str] = []
        self.taken: list[Taken] = []
        self.blamed: set[tuple[str, str]] = set()
        self.mapped_titles: frozenset[str] = frozenset()
        self.accepted: frozenset[str] = frozenset()
        # The names that stand for several machines, and for several teams.
        self.centres: dict[str, list[str]] = {}
        self.levels: dict[str, list[str]] = {}

    def warn(self, place: str, message: str, kind: str | None = None) -> None:
        if kind not in self.accepted:
            self.warnings.append(": ".join(part for part in (self.source, place, message) if part))


def some(names: list[str]) -> str:
    more = f" and {len(names) - _NAMES_SHOWN:,} more" * (len(names) > _NAMES_SHOWN)
    return ", ".join(map(shown, names[:_NAMES_SHOWN])) + more
