"""Gathers what the readers warn of, so that it can be repeated, or be made a refusal."""

import contextlib
import warnings
from collections.abc import Callable, Iterator
from typing import Any

from islands.model.errors import InputError, InputWarning


@contextlib.contextmanager
def gathered(strict: bool, show: Callable[[str], None] = lambda _: None) -> Iterator[list[str]]:
    """A list that fills with each `InputWarning` of the block, as one line. `strict` refuses them all.

    They are shown even if the block fails, since an unread column may be why.
    """
    messages: list[str] = []
    seen: set[str] = set()
    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        show_other = warnings.showwarning

        def keep(message: Warning | str, category: type[Warning], *where: Any, **how: Any) -> None:
            if not issubclass(category, InputWarning):
                show_other(message, category, *where, **how)
            elif (line := " ".join(str(message).splitlines())) not in seen:
                seen.add(line)
                messages.append(line)
                show(line)

        warnings.showwarning = keep
        yield messages
    if strict and messages:
        raise InputError("\n".join(["strict reading refuses input that has warnings:", *messages]))
