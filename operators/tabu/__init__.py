"""Tabu search for the makespan, after Mastrolilli and Gambardella (2000)."""
