import subprocess
import sys
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from islands.engines.recipes.catalogue import check_recipes
from islands.formats.config import load_config
from scripts.tune import L25, main_effects, signal_to_noise
from tests.searching import DATA

SCRIPT = Path(__file__).parents[2] / "scripts/tune.py"


def test_the_design_is_orthogonal():
    assert L25.shape == (25, 6)
    assert all(len({tuple(row) for row in L25[:, pair]}) == 25 for pair in combinations(range(6), 2))


def test_the_main_effects_find_the_best_level_of_each_factor():
    values = 100 + 5 * abs(L25[:, 0] - 3) + 2 * abs(L25[:, 1] - 1)
    scores = np.zeros((25, 1, 1, 3))
    scores[:, 0, 0, 2] = values
    assert main_effects(signal_to_noise(scores), 2).argmax(axis=1).tolist() == [3, 1]


@pytest.mark.drill
def test_the_winner_is_a_recipe_that_a_configuration_can_hold(tmp_path):
    output = tmp_path / "tuned.toml"
    arguments = ["ils1", DATA / "kitchen/day-04.json", "--seeds", "1", "--epochs", "0.1", "-o", output]
    done = subprocess.run([sys.executable, SCRIPT, *arguments], capture_output=True, text=True, check=True)
    (recipe,) = check_recipes(None, load_config(output).recipes, "tuned.toml")
    assert done.stdout.count(" dB ") == 25
    assert (recipe.name, recipe.local_search) == ("ils1-tuned", "none")
    assert recipe.perturbations in (12, 25, 50, 75, 100)
    assert output.with_suffix(".png").read_bytes().startswith(b"\x89PNG")
