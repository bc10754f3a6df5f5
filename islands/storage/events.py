"""The run's log of events: a JSON object on each line, oldest first."""

import contextlib
from datetime import UTC, datetime
from typing import Literal

import msgspec

MOST_EVENTS = 2000

Kind = Literal["start", "best", "note", "fault", "end"]


class LogEvent(msgspec.Struct, omit_defaults=True):
    """`seconds` are those that the run has spent."""

    time: datetime
    seconds: float
    kind: Kind
    text: str = ""
    value: int | None = None
    feasible: bool | None = None


def event(
    seconds: float, kind: Kind, text: str = "", value: int | None = None, feasible: bool | None = None
) -> LogEvent:
    text = text.encode(errors="backslashreplace").decode()
    return LogEvent(datetime.now(UTC), round(seconds, 1), kind, text, value, feasible)


def encode(events: list[LogEvent]) -> bytes:
    return msgspec.json.Encoder().encode_lines(events[-MOST_EVENTS:])


def decode(data: bytes) -> list[LogEvent]:
    """A line that is damaged, or of a kind that a later release has added, is skipped."""
    events = []
    for line in data.splitlines():
        with contextlib.suppress(msgspec.DecodeError):
            events.append(msgspec.json.decode(line, type=LogEvent))
    return events
