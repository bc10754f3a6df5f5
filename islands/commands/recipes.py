"""`islands recipes`: the recipes and operators, a line each."""

import click

from islands.engines.recipes.builtin import BUILT_IN

_PARTS_OF_ENGINES = [
    ("tournament", "selection", "The best of a few members drawn at random; two in the paper."),
    ("elitism", "selection", "The best members pass into the next generation as they are."),
    ("PO", "perturbation", "Applies a recipe's mutations until the distance DOS from the start is reached."),
    ("anneal", "local search", "Tries a recipe's moves at a falling temperature."),
    ("tabu", "local search", "Reinserts critical operations, judged by heads and tails (makespan)."),
]


@click.command(
    "recipes",
    epilog="\b\nExamples:\n  islands recipes\n  islands solve day.json --recipes ga1,ga2,ils1,ils2",
)
def command() -> None:
    """List the recipes and operators."""
    from islands.engines.recipes.operators import all_operators

    click.echo("Recipes")
    for recipe in BUILT_IN.values():
        click.echo(f"  {recipe.name:<24}{recipe.engine:<16}{recipe.summary}")
    click.echo("\nOperators")
    operators = [(operator.name, operator.role, operator.summary) for operator in all_operators()]
    for name, role, summary in sorted([*operators, *_PARTS_OF_ENGINES], key=lambda row: row[1]):
        click.echo(f"  {name:<24}{role:<16}{summary}")
