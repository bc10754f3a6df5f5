"""The A4 pages that follow the charts in a PDF: warnings, changes, waits, and the work lists."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter

import matplotlib
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties

from islands.report.chart_data import ChartData
from islands.report.lettering import MEAN_LETTER_WIDTH, literal_style, shortened
from islands.report.listings import changes, work
from islands.report.listings.listing import Listing, as_text, clock_time

# Points.
WIDTH, HEIGHT, MARGIN, TITLE, LINE = 842, 595, 32, 30, 13.2
LETTERS, SMALLEST_LETTERS, TITLE_LETTERS = 9.5, 6.0, 14
ROWS_A_PAGE = int((HEIGHT - 2 * MARGIN - TITLE) / LINE) - 1
BUILT_IN_FONT = "Helvetica"
GAP = 2  # letters between columns
MOST_ROWS = 20 * ROWS_A_PAGE
MOST_WORK_ROWS, MOST_LISTS = 6000, 200


def listing_pages(chart: ChartData) -> Iterator[Figure]:
    if chart.warnings:
        letters = int((WIDTH - 2 * MARGIN) / (LETTERS * MEAN_LETTER_WIDTH)) - GAP
        lines = [
            line
            for text in chart.warnings
            for line in textwrap.wrap(shortened(text, len(text)), letters, subsequent_indent="    ")
        ]
        yield from _short_list(chart, Listing("warnings about the input", ("",), [[line] for line in lines]))
    if chart.changes:
        yield from _short_list(chart, changes.later_jobs(chart.changes))
        yield from _short_list(chart, changes.ChangeList(chart, chart.changes).whole())
    yield from _short_list(chart, work.near_waits(chart))
    yield from _work_lists(chart)


def _short_list(chart: ChartData, listing: Listing) -> Iterator[Figure]:
    title = listing.title.capitalize()
    if len(listing.rows) > MOST_ROWS:
        title += f": the first {MOST_ROWS:,} of {len(listing.rows):,} rows"
    yield from _pages(chart, title, listing._replace(rows=listing.rows[:MOST_ROWS]))


def _work_lists(chart: ChartData) -> Iterator[Figure]:
    """Each person's and each machine's starts a page, to be handed out."""
    of_people = [bars for crew in chart.crews for bars in crew.work.values()]
    for whose, lists, make in (
        ("people", of_people, work.work_by_person),
        ("machines", [track.bars for track in chart.tracks if track.bars], work.work_by_machine),
    ):
        count = sum(not bar.is_done(chart.now) for bars in lists for bar in bars)
        if count > MOST_WORK_ROWS or len(lists) > MOST_LISTS:
            note = f"They would have {count:,} rows. Write the plan as .html to print those of one day."
            yield from _pages(
                chart, f"The work lists of the {whose} are left out", Listing("", ("",), [[note]])
            )
        elif count:
            listing = make(chart)
            owners = listing.header[: 2 if whose == "people" else 1]
            for (name, *_), rows in groupby(listing.rows, itemgetter(slice(len(owners)))):
                own = listing._replace(rows=list(rows)).without(*owners)
                yield from _pages(chart, f"Work list: {name}", own.without_empty(*own.header))


def _pages(chart: ChartData, title: str, listing: Listing) -> Iterator[Figure]:
    if not listing.rows:
        return
    day = chart.only_day
    rows = list(as_text(listing.rows, chart.clock, chart.start if day else None))
    size, widths = _fit([listing.header, *rows])
    name = shortened(chart.instance.name, 40) + (f", {day}" if day else "")
    name += f", holds from {clock_time(chart.clock, chart.now, None)}" * bool(chart.now)
    families = _families(" ".join([title, name, *(text for row in rows for text in row)]))
    firsts = range(0, len(rows), ROWS_A_PAGE)
    for number, first in enumerate(firsts, start=1):
        page = _Page(families)
        page.write(MARGIN, HEIGHT - MARGIN - 10, shortened(title, 70), TITLE_LETTERS)
        count = f", page {number} of {len(firsts)}" if len(firsts) > 1 else ""
        page.write(MARGIN, MARGIN - 12, name + count, LETTERS)
        yield page.with_table([listing.header, *rows[first : first + ROWS_A_PAGE]], size, widths)


def _families(text: str) -> list[str]:
    """The font that every PDF viewer has is written several times as fast, but lacks most letters."""
    try:
        text.encode("cp1252")
    except UnicodeEncodeError:
        return list(literal_style([text])["fontfamily"])
    return [BUILT_IN_FONT]


def _fit(rows: Sequence[Sequence[str]]) -> tuple[float, list[int]]:
    """The font size, and each column's letters. If small print is not enough, the widest columns are cut."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    room, gaps = (WIDTH - 2 * MARGIN) / MEAN_LETTER_WIDTH, GAP * len(widths)
    while sum(widths) + gaps > room / SMALLEST_LETTERS:
        widths[widths.index(max(widths))] -= 1
    return min(LETTERS, room / (sum(widths) + gaps)), widths


class _Page(Artist):
    """Plain text at given points. A `Text` for each cell would take far longer."""

    def __init__(self, families: list[str]) -> None:
        super().__init__()
        self._families = families
        self._texts: dict[float, list[tuple[float, float, str]]] = {}

    def write(self, x: float, y: float, text: str, size: float) -> None:
        if text:
            self._texts.setdefault(size, []).append((x, y, text))

    def with_table(self, rows: Sequence[Sequence[str]], size: float, widths: list[int]) -> Figure:
        tops = [HEIGHT - MARGIN - TITLE - LINE * number for number in range(1, len(rows) + 1)]
        x = float(MARGIN)
        for column, letters in zip(zip(*rows, strict=True), widths, strict=True):
            for text, y in zip(column, tops, strict=True):
                self.write(x, y + 4, shortened(text, letters), size)
            x += (letters + GAP) * size * MEAN_LETTER_WIDTH
        figure = Figure(figsize=(WIDTH / 72, HEIGHT / 72))
        rules = [[(MARGIN / WIDTH, y / HEIGHT), (1 - MARGIN / WIDTH, y / HEIGHT)] for y in tops]
        colours = ["#14181f", *["#d7dae0"] * (len(rules) - 1)]
        figure.add_artist(LineCollection(rules, colors=colours, linewidths=0.5))
        figure.add_artist(self)
        return figure

    def draw(self, renderer: RendererBase) -> None:
        pen, is_built_in = renderer.new_gc(), self._families == [BUILT_IN_FONT]
        with matplotlib.rc_context({"pdf.use14corefonts": is_built_in}):
            for size, texts in self._texts.items():
                font = FontProperties(
                    family=self._families, size=size, weight="medium" if is_built_in else "normal"
                )
                for x, y, text in texts:
                    renderer.draw_text(pen, x, y, text, font, angle=0, ismath=False)
        pen.restore()
