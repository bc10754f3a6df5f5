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
    return also(ids[MOST_LINES:], what)


def also(ids: Sequence[str], what: str) -> list[str]:
    return [f"{what}, too: {some_of(ids, 5 * MOST_LINES)}"] if ids else []


def likewise(ids: Sequence[str]) -> str:
    """The end of a line, for the other jobs that have its cause."""
    return f"; the same goes for {some_of(ids, MOST_LINES)}" if ids else ""
