from decode.chromosome import Score
from islands.engines.elite import Elite
from islands.engines.survival import elitism, spaced


def members(*values):
    """A member's "chromosome" is a place on a line."""
    return [Elite(place, Score(0, 0, value), "", "") for value, place in values]


def values(population):
    return [member.score.value for member in population]


def test_elitism_keeps_the_best_parents_and_fills_up_with_the_best_children():
    parents, children = members((5, 0), (1, 0), (3, 0), (4, 0)), members((9, 0), (2, 0), (8, 0), (7, 0))
    assert values(elitism(parents, children, 2, 4)) == [1, 2, 3, 7]
    assert values(elitism(parents, children[:1], 1, 4)) == [1, 3, 4, 9]


def test_spacing_prefers_a_distant_member_to_a_near_copy_of_a_better_one():
    pool = members((1, 0.0), (2, 0.01), (3, 0.0), (4, 0.05), (9, 0.5))
    assert values(spaced(pool, 2, 0.1, lambda a, b: abs(a - b))) == [1, 9]
    assert values(spaced(pool, 3, 0.1, lambda a, b: abs(a - b))) == [1, 4, 9]
    assert values(spaced(pool, 5, 0.0, lambda a, b: abs(a - b))) == [1, 2, 4, 9]
