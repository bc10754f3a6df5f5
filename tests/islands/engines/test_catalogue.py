import pytest
from click.testing import CliRunner

from islands.commands.recipes import command
from islands.engines.recipes.builtin import BUILT_IN
from islands.engines.recipes.catalogue import check_recipes, recipe_for
from islands.engines.recipes.operators import all_operators
from islands.model.errors import InputError


def test_a_table_overrides_its_base():
    (mine,) = check_recipes(
        None, {"mine": {"base": "ga1", "population": 40, "mutations": {"OSSM": 2}}}, "c.toml"
    )
    assert (mine.name, mine.population, mine.mutations, mine.elites) == ("mine", 40, {"OSSM": 2.0}, 50)


@pytest.mark.parametrize("name", BUILT_IN)
def test_the_built_in_recipes_pass_the_checks_that_users_recipes_get(name):
    assert check_recipes([name], {name: {}}, "c.toml") == [BUILT_IN[name]]


@pytest.mark.parametrize(
    ("table", "told"),
    [
        ({}, "say what it starts from"),
        (3, "must be a table"),
        ({"base": "ga3"}, "did you mean 'ga"),
        ({"base": "ga", "populaton": 4}, "did you mean 'population'"),
        ({"base": "ga", "population": 1}, "population"),
        ({"base": "ga", "hot": float("nan")}, "hot"),
        ({"base": "ga", "crossovers": {"omac1": 1}}, "did you mean 'OMAC1'"),
        ({"base": "ga", "moves": {"ROAM": 1}}, "moves cannot use 'ROAM'"),
        ({"base": "ils", "moves": {"relocate": 0}}, "weight above 0"),
    ],
)
def test_a_bad_table_is_refused_with_its_place_and_a_mend(table, told):
    with pytest.raises(InputError, match=rf"c.toml: \[recipes.mine\].*{told}"):
        check_recipes(None, {"mine": table}, "c.toml")


def test_no_two_islands_have_the_same_mix():
    recipes = [recipe_for([BUILT_IN["ga"], BUILT_IN["ils"]], index) for index in range(16)]
    assert len({tuple(recipe.moves.values()) for recipe in recipes}) == len({r.name for r in recipes}) == 16


def test_the_command_lists_every_recipe_and_operator():
    listed = {line.split()[0] for line in CliRunner().invoke(command).output.splitlines() if line}
    assert listed >= {*BUILT_IN, *(operator.name for operator in all_operators())}
