"""A recipe: an engine, its operators with their weights, and its parameters."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

Share = Annotated[float, Meta(ge=0, le=1)]
Count = Annotated[int, Meta(ge=0, le=1_000_000)]
Positive = Annotated[float, Meta(ge=1e-6, le=1e6)]
Weights = dict[str, Annotated[float, Meta(ge=0, le=1e6)]]

FORMER_MOVES = {"blind_trade": "trade", "rebuild_machine": "thread", "rebuild_span": "thread"}
"""Stored recipes may name these. Their weight goes to the nearest move that there is."""


class Recipe(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """docs/recipes.md explains each field. The paper's names for them are in capitals."""

    name: str
    engine: Literal["ga", "ils"]
    summary: str = ""
    stop: bool = False

    assignment: Weights = {}
    sequencing: Weights = {}
    mutations: Weights = {}

    coarse: bool = True
    rule_crossovers: Weights = {}
    rule_mutations: Weights = {}
    local_search: Literal["anneal", "tabu", "none"] = "anneal"
    moves: Weights = {}
    adaptation: Share = 0.5
    effort: Positive = 1.0
    hot: Positive = 0.8
    reheat: Positive = 0.35
    cold: Positive = 0.1
    tenure: Count = 4

    population: Annotated[int, Meta(ge=2, le=100_000)] = 10  # PS
    offspring: Count = 0
    generations: Count = 0  # MNG
    elites: Count = 1  # NEI
    diversity: Share = 0.0
    tournament: Annotated[int, Meta(ge=1, le=1000)] = 2
    crossovers: Weights = {}
    crossover_rate: Share = 1.0  # Pc
    mutation_rate: Share = 0.2  # Pm
    repairs: list[str] = []
    improved: Count = 0  # NILS
    elite_search: list[str] = []
    elite_iterations: Count = 5

    sequence_operators: Weights = {}
    sequence_iterations: Count = 0  # MISO
    assignment_operators: Weights = {}
    assignment_iterations: Count = 0  # MIAO
    perturbations: Count = 0  # MPPO
    distance: Share = 0.05  # DOS
    acceptance: Share = 0.0

    # Stored recipes may have these, which have no effect.
    skew: Share = 0.0
    hops: Count = 0
