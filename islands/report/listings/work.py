"""Work lists for machines and for people, and the waits to watch. What is done is left out of the lists."""

from islands.report.bar import Bar
from islands.report.chart_data import ChartData
from islands.report.job_line import step_title
from islands.report.listings.listing import Duration, Instant, Listing, Row, clock_time

MOST_PAUSES_NAMED = 2


def work_by_machine(chart: ChartData) -> Listing:
    header = ("machine", "setup first", "start", "end", "job", "step", "lot", "portions", "who")
    route = _route(chart)
    rows: list[Row] = [
        [
            track.machine.id,
            Duration(bar.setup) if bar.setup else None,
            Instant(bar.start),
            Instant(bar.end),
            *_what(chart, bar),
            bar.portions,
            who(chart, bar),
            *(route.get((bar.job, bar.lot, bar.step + turn)) for turn in (-1, 1)),
            note(chart, bar),
        ]
        for track in chart.tracks
        for bar in track.bars
        if not bar.is_done(chart.now)
    ]
    listing = Listing("work by machine", (*header, "comes from", "goes to", "note"), rows)
    return listing.without_empty("setup first", "who", "note")


def work_by_person(chart: ChartData) -> Listing:
    header = ("person", "team", "start", "free at", "machine", "job", "step", "lot", "portions")
    route = _route(chart)
    rows: list[Row] = [
        [
            crew.name_of(person),
            crew.team.id,
            Instant(bar.start),
            Instant(bar.attended_until),
            chart.instance.machines[bar.machine].id,
            *_what(chart, bar),
            None if bar.is_setup else bar.portions,
            ", ".join(crew.name_of(other) for other in bar.people if other != person) or None,
            Instant(bar.end) if bar.end > bar.attended_until else None,
            None if bar.is_setup else route.get((bar.job, bar.lot, bar.step + 1)),
            note(chart, bar),
        ]
        for crew in chart.crews
        for person, bars in crew.work.items()
        for bar in bars
        if not bar.is_done(chart.now)
    ]
    listing = Listing("work by person", (*header, "with", "runs until", "goes to", "note"), rows)
    return listing.without_empty("with", "runs until", "note")


def near_waits(chart: ChartData) -> Listing:
    """Those that are too long come first, the worst at the top, and then the others by their start."""
    header = ("job", "step", "lot", "machine", "waits from", "start", "wait", "limit", "to spare", "over by")
    rows: list[Row] = []
    for bar in sorted(chart.near_waits, key=lambda bar: min(0, bar.wait_left or 0)):
        wait, left = bar.wait or 0, bar.wait_left or 0
        times = Instant(bar.start - wait), Instant(bar.start), Duration(wait), Duration(wait + left)
        margin = (Duration(left), None) if left >= 0 else (None, Duration(-left))
        rows.append([*_what(chart, bar), chart.instance.machines[bar.machine].id, *times, *margin])
    return Listing("waits near their limit", header, rows).without_empty("over by")


def who(chart: ChartData, bar: Bar) -> str | None:
    if bar.team is None:
        return None
    crew = chart.crews[bar.team]
    return ", ".join(map(crew.name_of, bar.people)) or crew.team.id


def note(chart: ChartData, bar: Bar) -> str | None:
    """What is out of the ordinary about an operation."""
    is_history, left, clock = bar.start < chart.now, bar.wait_left, chart.clock
    needs = {} if bar.is_setup else chart.instance.jobs[bar.job].operations[bar.step - 1].needs
    is_marked = bar.pinned or bar.pauses or bar.past_closing or bar.setter or bar.held_until is not None
    if not (is_history or is_marked or needs or left is not None):
        return None

    def at(time: int) -> str:
        return clock_time(clock, time, bar.start)

    notes = ["done" if bar.is_done(chart.now) else "under way"] * is_history + ["pinned"] * bar.pinned
    if left is not None and left < 0:
        notes.append(f"waits {clock.span(-left)} too long")
    elif left is not None and not is_history:
        notes.append(f"start by {at(bar.start + left)}" if left else "start on time: it cannot wait longer")
    if len(bar.pauses) > MOST_PAUSES_NAMED:
        notes.append(f"pauses {len(bar.pauses)} times, first at {at(bar.pauses[0][0])}")
    else:
        notes += [f"pauses {at(start)} to {at(end)}" for start, end in bar.pauses]
    if bar.setter and bar.setup_start is not None:
        notes.append(f"set up by {bar.setter} from {at(bar.setup_start)}")
    if needs:
        notes.append(
            "needs " + ", ".join(name if count == 1 else f"{count} × {name}" for name, count in needs.items())
        )
    if bar.held_until is not None:
        notes.append(f"stays in the machine until {at(bar.held_until)}")
    if bar.past_closing:
        closing = bar.past_closing[0]
        notes.append("past closing time" + (f" from {at(closing)}" if closing > bar.start else ""))
    return "; ".join(notes) or None


def step_name(chart: ChartData, job: int, step: int) -> str:
    return step_title(chart.instance.jobs[job], step)


def _what(chart: ChartData, bar: Bar) -> tuple[str, str, str]:
    line = chart.jobs[bar.job]
    return (
        line.job.id,
        "set up for " * bar.is_setup + step_name(chart, bar.job, bar.step),
        f"{bar.lot} of {line.lots}",
    )


def _route(chart: ChartData) -> dict[tuple[int, int, int], str]:
    machines = chart.instance.machines
    return {(bar.job, bar.lot, bar.step): machines[bar.machine].id for bar in chart.bars}
