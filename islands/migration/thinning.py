"""Keeping a run's history within a bound, however long it runs."""

from islands.model.result import Event

MOST_EVENTS = 4000
KEPT_PER_KIND = MOST_EVENTS // 8


def thin(events: list[Event]) -> list[Event]:
    """Fewer than half of `MOST_EVENTS`, spread evenly over time.

    The run's record-breaking improvements, other improvements and migrations are thinned apart, so that
    the many do not crowd out the few. The first and the last record stay.
    """
    records: list[Event] = []
    others: dict[str, list[Event]] = {}
    for event in sorted(events, key=lambda event: event.seconds):
        if event.kind == "improvement" and (not records or _beats(event, records[-1])):
            records.append(event)
        else:
            others.setdefault(event.kind, []).append(event)
    kept = [event for group in (records, *others.values()) for event in _spread(group)]
    return sorted(kept, key=lambda event: event.seconds)


def _beats(event: Event, record: Event) -> bool:
    return (not event.feasible, event.value) < (not record.feasible, record.value)


def _spread(events: list[Event]) -> list[Event]:
    """The first event, and the last of each equal span of time."""
    if len(events) <= KEPT_PER_KIND:
        return events
    span = (events[-1].seconds - events[0].seconds) / KEPT_PER_KIND or 1.0
    lasts = {int((event.seconds - events[0].seconds) / span): event for event in events[1:]}
    return [events[0], *lasts.values()]
