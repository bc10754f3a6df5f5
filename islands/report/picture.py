"""The chart as a PNG, SVG or PDF file. pyplot is never imported, so no backend is chosen or changed."""

import io
import textwrap
import warnings

import matplotlib
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from islands.model.errors import InputWarning
from islands.report.chart_data import ChartData
from islands.report.days import Day
from islands.report.gantt import Gantt, row_heights
from islands.report.lettering import literal_style, shortened
from islands.report.pdf_pages import listing_pages

# Inches. One day of a kitchen comes out near the size of an A3 sheet.
WIDTH, WIDEST, WIDTH_A_DAY, ROW, TALLEST = 16.5, 48.0, 6.5, 0.27, 48.0
LEFT, RIGHT, ABOVE, BELOW, A_LETTER = 0.35, 0.35, 0.55, 1.0, 0.075
DOTS_AN_INCH = 130
MOST_PAGES = 31
MOST_WARNINGS, WARNING_LINE, WARNING_LETTERS_AN_INCH = 4, 0.17, 14

SETTINGS = {"svg.fonttype": "none", "svg.hashsalt": "islands", "pdf.fonttype": 42, "text.usetex": False}


def figure_size(chart: ChartData, by: str, width: float = WIDTH) -> tuple[float, float]:
    rows = sum(row_heights(chart, by))
    return width, min(TALLEST, ABOVE + BELOW + max(ROW * rows, min(4, 2 * ROW * rows)))


def render_picture(chart: ChartData, kind: str) -> bytes:
    """A PDF of several days has a page for each, and then its lists. Other pictures show the whole plan."""
    days, file = chart.days(), io.BytesIO()
    with matplotlib.rc_context(SETTINGS), warnings.catch_warnings():  # type: ignore[arg-type]
        # Missing letters get one plain warning of ours, and none in an SVG, whose viewer has its own fonts.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        warnings.simplefilter("ignore" if kind == "svg" else "once", InputWarning)
        if kind == "pdf":
            with PdfPages(file, metadata={"CreationDate": None}) as pages:
                for day in days if 1 < len(days) <= MOST_PAGES else [None]:
                    pages.savefig(_figure(chart, WIDTH, day), dpi=DOTS_AN_INCH)
                for page in listing_pages(chart):
                    pages.savefig(page)
        else:
            figure = _figure(chart, min(WIDEST, max(WIDTH, WIDTH_A_DAY * len(days))), None)
            figure.savefig(
                file, format=kind, dpi=DOTS_AN_INCH, metadata={"Date": None} if kind == "svg" else None
            )
    return file.getvalue()


def _figure(chart: ChartData, width: float, day: Day | None) -> Figure:
    width, height = figure_size(chart, "machine", width)
    lines = _warning_lines(chart, int(WARNING_LETTERS_AN_INCH * (width - LEFT - RIGHT)))
    banner = WARNING_LINE * (len(lines) + 1) if lines else 0
    height += banner
    figure = Figure(figsize=(width, height))
    style = literal_style(lines)
    for number, line in enumerate(lines, start=1):
        place = LEFT / width, 1 - WARNING_LINE * (number + 0.5) / height
        figure.text(*place, line, fontsize=9, color="#9a4b00", **style)
    lengths = [len(track.machine.id) for track in chart.tracks] + [
        len(crew.team.id) + 4 for crew in chart.crews
    ]
    left = LEFT + A_LETTER * min(28, max(lengths))
    ax = figure.add_axes(
        (left / width, BELOW / height, 1 - (left + RIGHT) / width, 1 - (banner + ABOVE + BELOW) / height)
    )
    gantt = Gantt(ax, chart, "machine", (day.start, day.end) if day else None)
    gantt.draw()
    name = shortened(chart.instance.name, 80) + (f", {day.name}" if day else "")
    ax.set_title(name, loc="left", fontsize=13, **gantt.style)
    ax.set_title(
        chart.headline, loc="right", fontsize=10, color="#14181f" if chart.verdict.feasible else "#d0021b"
    )
    return figure


def _warning_lines(chart: ChartData, letters: int) -> list[str]:
    texts = [f"Warning: {shortened(text, 2 * letters - 40)}" for text in chart.warnings[:MOST_WARNINGS]]
    if (more := len(chart.warnings) - MOST_WARNINGS) > 0:
        texts.append(f"... and {more:,} more, which the page, the PDF and the workbook list.")
    return [line for text in texts for line in textwrap.wrap(text, letters)]
