"""How the islands are divided over one schedule: a crew for each slice, or one crew for the whole."""

import contextlib
from typing import Any

import msgspec
from msgspec import Struct

from decode.chromosome import Chromosome, Score
from decode.problem import Problem
from islands.engines.elite import Elite, IslandSnapshot
from islands.engines.local_search import Cooling
from islands.engines.slices.layout import Horizon, Layout, in_order_of_time
from islands.engines.slices.rows import GENE, whole_chromosome
from islands.migration.crew import Crew, Member
from islands.migration.messages import WalkReport
from islands.migration.row_wire import RowBatch
from islands.migration.slicer import SPLICE, Slicer, Span, Splice

POOR_SHARE, GOOD_SHARE = 0.5, 0.85  # of the splices, that are kept
MEMORY, FEWEST_SPLICES = 0.75, 4  # of that share, after a splice for each crew or at least so many


class DivisionState(Struct):
    horizon: Horizon
    layout: Layout | None = None
    formed: int = 0  # crews so far, which numbers them
    kept: float = 1.0  # the recent share of splices
    widest: int = 2**31  # the slices at a time that this allows


class Division:
    def __init__(self, problem: Problem, genes: Chromosome) -> None:
        self._problem = problem
        self._base, horizon = in_order_of_time(problem, genes)  # until there is a slicer, or a leading walk
        self.at = DivisionState(horizon)
        self.warnings: list[str] = []
        self._slicer: Slicer | None = None
        self._crews: dict[int, Crew] = {}
        self._places: dict[int, int] = {}  # each island's crew

    def begin_from(self, genes: Chromosome) -> None:
        """Whatever is lent is given up."""
        self._base, self.at.horizon = in_order_of_time(self._problem, genes)
        self.at.layout, self._slicer, self._crews = None, None, {}

    def lay_out(self, layout: Layout | None, since: float) -> None:
        if bool(layout) != bool(self.at.layout):
            self.begin_from(self.leading_walk(since))
            self._slicer = Slicer(self._problem, self._base) if layout else None
        self.at.layout = layout

    def crew_of(self, island: int) -> Crew | None:
        return self._crews.get(self._places.get(island, -1))

    def take(self, island: int, report: WalkReport) -> None:
        if crew := self.crew_of(island):
            on_it = (report.reading, report.genes, report.change) if report.slice == crew.number else ()
            crew.members[island] = Member(report.spent, *on_it)

    def place(self, island: int, now: float, until: float, cooling: Cooling) -> Crew:
        """In a new crew if there is room, or else in the smallest."""
        crews, layout, new = self._crews, self.at.layout, None
        if self._slicer and layout and len(crews) < layout.width:
            lent = self._slicer.lend(layout, self._lent(), cooling)
            new = lent and Crew(self.at.formed, lent[0], RowBatch(lent[1]), until)
        if new or not crews:
            crews[self.at.formed] = new or Crew(self.at.formed)
            self.at.formed += 1
        crew = min(crews.values(), key=lambda crew: (len(crew.members), -crew.number))
        crew.members[island], self._places[island] = Member(now), crew.number
        return crew

    def end_turns(self, early: float, since: float, lost: float) -> None:
        """A turn ends with a report at most so `early`, or with none if it was due before `lost`."""
        for crew in list(self._crews.values()):
            is_back = any(each.genes and each.heard >= crew.until - early for each in crew.members.values())
            if not (is_back or crew.until < lost):
                continue
            del self._crews[crew.number]
            if (leader := crew.leader(since)) is not None:
                member = crew.members[leader]
                assert self._slicer and crew.span and member.genes
                try:
                    self._slicer.give_back(Splice(crew.span, member.genes.open(GENE), member.change))
                except ValueError as error:
                    self.warnings.append(f"a slice from island {leader} was dropped: {error}")

    @property
    def has_pending(self) -> bool:
        return bool(self._slicer and self._slicer.pending)

    @property
    def has_room(self) -> bool:
        """For another slice, before what is pending is settled."""
        return bool(self._slicer and self.at.layout and self._slicer.has_room(self.at.layout, self._lent()))

    def settle(self, cooling: Cooling) -> Elite:
        """Splice what is pending. Where much is refused, there must be fewer slices."""
        at, slicer = self.at, self._slicer
        assert slicer and at.layout
        memory = MEMORY ** (len(slicer.pending) / max(at.layout.width, FEWEST_SPLICES))
        at.kept = memory * at.kept + (1 - memory) * slicer.settle(cooling)
        if at.kept < POOR_SHARE or (at.kept > GOOD_SHARE and at.widest <= at.layout.width):
            at.widest = at.layout.width // 2 if at.kept < POOR_SHARE else 2 * at.widest
            at.kept = (POOR_SHARE + GOOD_SHARE) / 2
        return Elite(slicer.base, slicer.score, "slices", SPLICE)

    def leading_walk(self, since: float) -> Chromosome:
        if self._slicer:
            return self._slicer.base
        for crew in self._crews.values():
            if (leader := crew.leader(since)) is not None and (genes := crew.members[leader].genes):
                with contextlib.suppress(ValueError):
                    return whole_chromosome(self._problem, genes.open(GENE))
        return self._base

    def save(self, snapshot: IslandSnapshot, since: float) -> dict[str, Any]:
        """Nothing may be pending. Islands report their walks again, so only the leading one is kept."""
        crews = [
            [crew.number, crew.span, crew.rows and crew.rows.data, crew.until, list(crew.members)]
            for crew in self._crews.values()
        ]
        return {
            "division": msgspec.to_builtins(self.at),
            "base": snapshot.keep(Elite(self.leading_walk(since), Score(0, 0, 0), "", "")),
            "crews": crews,
            "ages": self._slicer and self._slicer.ages.tolist(),
        }

    def restore(self, snapshot: IslandSnapshot, with_crews: bool) -> None:
        saved = snapshot.values
        if "members" in saved:  # format 3 kept every island's walk, after its reading
            walks = [member[5] for member in saved["members"] if member[4] and member[5] is not None]
            self.begin_from(snapshot.population[walks[0] if walks else saved["base"]].chromosome)
            return
        self.at, self._base = (
            msgspec.convert(saved["division"], DivisionState),
            snapshot.population[saved["base"]].chromosome,
        )
        if saved["ages"]:
            self._slicer = Slicer(self._problem, self._base)
            self._slicer.ages[:] = saved["ages"]
        for number, span, rows, until, islands in saved["crews"] if with_crews else ():
            members = {island: Member(0.0) for island in islands}
            self._crews[number] = Crew(number, span and Span(*span), rows and RowBatch(rows), until, members)
            self._places |= dict.fromkeys(islands, number)

    def _lent(self) -> list[Span]:
        return [crew.span for crew in self._crews.values() if crew.span]
