"""The annealing: its temperature, its rates and penalties, its move weights, and its uses."""
