"""Choosing recipes: by name, from a configuration's tables, or by default."""

import random
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import msgspec
from msgspec.structs import replace

from islands.engines.recipes.builtin import BUILT_IN
from islands.engines.recipes.recipe import FORMER_MOVES, Recipe
from islands.model.errors import InputError
from islands.model.validation.faults import nearest

if TYPE_CHECKING:
    from decode.problem import Problem

_FLEXIBLE = 4  # machines an operation
_VARIED = ["moves", "mutations", "crossovers", "sequence_operators", "assignment_operators"]
_VARIED += ["rule_crossovers", "rule_mutations"]
_STEPS = ("mutation", "local search")
_ROLES = {
    "assignment": ("assignment",),
    "sequencing": ("sequencing",),
    "moves": ("move",),
    "crossovers": ("crossover",),
    "rule_crossovers": ("rule crossover",),
    "rule_mutations": ("rule mutation",),
    **dict.fromkeys(
        ("mutations", "repairs", "elite_search", "sequence_operators", "assignment_operators"), _STEPS
    ),
}


def choose_recipes(
    problem: "Problem", names: Sequence[str] | None, tables: Mapping[str, Any], source: str
) -> list[Recipe]:
    """The named recipes, else those that the tables define, else the default mix."""
    from islands.engines.annealing.annealer import value_is_makespan
    from islands.engines.relaxation import LIGHT, NEGLIGIBLE
    from islands.engines.starts.first import makespan_loss

    default = ("ga", "ils")
    if (loss := makespan_loss(problem)) <= LIGHT:
        # Annealing sees every rule and measure. It also suits a wide choice of machines, a matter of balance.
        all_seen = loss <= NEGLIGIBLE and value_is_makespan(problem)
        default = (
            "ga-tabu",
            "ils-tabu" if all_seen and problem.operations["options"].mean() <= _FLEXIBLE else "ils",
        )
    return check_recipes(names, tables, source) or [BUILT_IN[name] for name in default]


def check_recipes(names: Sequence[str] | None, tables: Mapping[str, Any], source: str) -> list[Recipe]:
    """The named recipes, else those that the tables define."""
    known = dict(BUILT_IN)
    for name, table in tables.items():
        known[name] = _define(name, table, known, f"{source}: [recipes.{name}]")
    for name in names or ():
        if name not in known:
            raise InputError(f"there is no recipe {name!r}; {_advice(name, known)}")
    return [known[name] for name in names or tables]


def recipe_for(recipes: Sequence[Recipe], index: int) -> Recipe:
    """Islands take the recipes in turn. One that comes again gets other weights and another reheat."""
    recipe = recipes[index % len(recipes)]
    repeat = sum(recipes[earlier % len(recipes)].name == recipe.name for earlier in range(index))
    if repeat == 0:
        return recipe
    rng = random.Random(index)
    mixes = {
        field: {name: weight * 2 ** rng.uniform(-1, 1) for name, weight in getattr(recipe, field).items()}
        for field in _VARIED
    }
    reheat = recipe.reheat * 2 ** rng.uniform(-1, 1)
    varied = replace(recipe, name=f"{recipe.name}/{repeat + 1}", reheat=reheat, **mixes)
    return varied


def _define(name: str, table: Any, known: Mapping[str, Recipe], place: str) -> Recipe:
    if not isinstance(table, Mapping):
        raise InputError(f'{place} must be a table, with settings such as base = "ils"')
    fields = dict(table)
    base = fields.pop("base", name if name in known else fields.get("engine"))
    if base is None:
        raise InputError(f'{place}: say what it starts from, such as base = "ils" or engine = "ga"')
    if not isinstance(base, str) or base not in known:
        raise InputError(f"{place}: there is no recipe {base!r} to start from; {_advice(str(base), known)}")
    settings = [field for field in Recipe.__struct_fields__ if field != "name"]
    for key in fields:
        if key not in settings:
            raise InputError(f"{place}: unknown key {key!r}; {_advice(key, ['base', *settings])}")
    try:
        recipe = msgspec.convert(msgspec.to_builtins(known[base]) | fields | {"name": name}, Recipe)
    except msgspec.ValidationError as error:
        raise InputError(f"{place}: {str(error).replace('$.', '')}") from None
    _check_operators(recipe, place)
    return recipe


def _check_operators(recipe: Recipe, place: str) -> None:
    from islands.engines.recipes.operators import all_operators

    for field, roles in _ROLES.items():
        allowed = [operator.name for operator in all_operators() if operator.role in roles]
        for name in getattr(recipe, field):
            if FORMER_MOVES.get(name, name) not in allowed:
                raise InputError(f"{place}: {field} cannot use {name!r}; {_advice(name, allowed)}")
    needed = {
        "sequencing": True,
        "moves": recipe.local_search != "none",
        "mutations": recipe.engine == "ils" or recipe.mutation_rate > 0,
        "crossovers": recipe.engine == "ga" and recipe.crossover_rate > 0,
        "sequence_operators": recipe.sequence_iterations > 0,
        "assignment_operators": recipe.assignment_iterations > 0,
    }
    for field, is_needed in needed.items():
        if is_needed and not any(getattr(recipe, field).values()):
            raise InputError(
                f"{place}: {field} needs an operator with a weight above 0; see `islands recipes`"
            )


def _advice(name: str, choices: Collection[str]) -> str:
    match = nearest(name, choices)
    guess = f"did you mean {match!r}? " if match else ""
    return f"{guess}choose from {', '.join(choices)}"
