"""The recipes that come with the product."""

from msgspec.structs import replace

from islands.engines.recipes.recipe import Recipe


def _equal(*names: str) -> dict[str, float]:
    return dict.fromkeys(names, 1.0)


_MOVES = {
    "reinsert": 50.0,
    "exchange": 30.0,
    "relocate": 10.0,
    "trade": 8.0,
    "thread": 6.0,
    "shift_run": 8.0,
    "merge": 6.0,
    "leapfrog": 6.0,
    "change_turn": 15.0,
    "shift_lot": 3.0,
    "hurry": 20.0,
}

_ILS = Recipe(
    name="ils",
    engine="ils",
    summary="Iterated annealing: shift jobs, reheat, cool again.",
    sequencing=_equal("dispatch"),
    mutations={"shift_job": 3.0, "ROAM": 1.0},
    moves=_MOVES | {"shift_run": 14.0, "merge": 10.0, "leapfrog": 10.0},
    rule_crossovers={"average": 1.0},
    rule_mutations={"all_numbers": 2.0, "centre_numbers": 1.0},
    hot=3.0,
    perturbations=30,
    acceptance=0.002,
)
_GA = Recipe(
    name="ga",
    engine="ga",
    summary="A small, diverse population whose offspring are annealed.",
    sequencing=_equal("dispatch"),
    crossovers=_equal("time_span", "relink"),
    mutations=_equal("shift_job"),
    moves=_MOVES | {"trade": 12.0},
    rule_crossovers={"average": 4.0, "blend": 1.0, "by_centre": 1.0},
    rule_mutations={"all_numbers": 3.0, "shop_numbers": 1.0, "centre_numbers": 1.0},
    offspring=1,
    diversity=0.3,
)
_GA1 = Recipe(
    name="ga1",
    engine="ga",
    summary="The paper's first genetic algorithm, with random choices of operations.",
    local_search="none",
    assignment=_equal("MMWA"),
    sequencing=_equal("SPTS"),
    crossovers=_equal("OMAC1", "JLOSC1", "SLOSC1"),
    mutations=_equal("ROAM", "IOAM", "OSSM"),
    repairs=["grouping"],
    elite_search=["gene_movement", "intelligent_assignment"],
    population=500,
    generations=1000,
    elites=50,
    improved=50,
    crossover_rate=0.8,
    mutation_rate=0.2,
)
_ILS1 = Recipe(
    name="ils1",
    engine="ils",
    summary="The paper's first iterated local search, with random choices of operations.",
    local_search="none",
    assignment=_equal("SPTA"),
    sequencing=_equal("MNOR"),
    sequence_operators=_equal("SO1"),
    assignment_operators=_equal("AO1"),
    mutations=_equal("SO1", "AO1"),
    distance=0.05,
    sequence_iterations=100,
    assignment_iterations=100,
    perturbations=50,
)

_ALL = [
    _GA,
    _ILS,
    replace(
        _GA,
        name="ga-tabu",
        summary="For the makespan: path relinking between results of tabu search.",
        local_search="tabu",
        crossovers=_equal("relink"),
        mutation_rate=0.0,
    ),
    replace(_ILS, name="ils-tabu", summary="For the makespan: iterated tabu search.", local_search="tabu"),
    _GA1,
    replace(
        _GA1,
        name="ga2",
        summary="The paper's second genetic algorithm, guided by loads and completions.",
        sequencing=_equal("MNOR"),
        crossovers=_equal("OMAC2", "OMAC3", "JLOSC2", "SLOSC2"),
        population=800,
        generations=1200,
        elites=80,
        improved=80,
    ),
    _ILS1,
    replace(
        _ILS1,
        name="ils2",
        summary="The paper's second iterated local search, guided by loads and completions.",
        assignment=_equal("MMWA"),
        sequence_operators=_equal("SO2", "SO3"),
        assignment_operators=_equal("AO2", "AO3"),
        mutations=_equal("SO2", "SO3", "AO2", "AO3"),
        distance=0.07,
        sequence_iterations=200,
        assignment_iterations=200,
        perturbations=100,
    ),
]
BUILT_IN = {recipe.name: recipe for recipe in _ALL}
