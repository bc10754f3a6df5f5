"""Lists that stay short enough to read."""

from collections.abc import Sequence

MOST_LINES = 20


def some_of(ids: Sequence[str], most: int) -> str:
    """`'a'`, `'a' and 'b'`, or `'a', 'b' and 7 more`."""
    words = [f"'{name}'" for name in ids[:most]]
    if len(ids) > most:
        words.append(f"{len(ids) - most} more")
    return in_words(words)


def in_words(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def the_rest(ids: Sequence[str], what: str) -> list[str]:
    """One line for the cases beyond MOST_LINES, if there are any."""
    rest = ids[MOST_LINES:]
    return [f"{what}, too: {some_of(rest, 5 * MOST_LINES)}"] if rest else []
