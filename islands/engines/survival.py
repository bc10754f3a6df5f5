"""Who stays in a population."""

from collections.abc import Callable

from decode.chromosome import Chromosome
from islands.engines.elite import Elite

Distance = Callable[[Chromosome, Chromosome], float]


def by_score(members: list[Elite]) -> list[Elite]:
    return sorted(members, key=lambda member: member.score)


def elitism(parents: list[Elite], children: list[Elite], elites: int, size: int) -> list[Elite]:
    """The best `elites` parents, then the best children; more parents only if children are short."""
    kept = by_score(parents)[: max(min(elites, size), size - len(children))]
    return by_score(kept + by_score(children)[: size - len(kept)])


def spaced(pool: list[Elite], size: int, radius: float, distance: Distance) -> list[Elite]:
    """The best members that lie more than `radius` from every better survivor, then the least crowded."""
    survivors: list[Elite] = []
    crowded: list[tuple[float, Elite]] = []
    for member in by_score(pool):
        nearest = min((distance(member.chromosome, other.chromosome) for other in survivors), default=1.0)
        if nearest > radius or not survivors:
            survivors.append(member)
        elif nearest > 0:
            crowded.append((nearest, member))
    survivors += [member for _, member in sorted(crowded, key=lambda entry: -entry[0])]
    return by_score(survivors[:size])
