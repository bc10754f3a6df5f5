"""Passes through a whole schedule, forward and backward, where the makespan is a longest path."""
