"""Passes through a whole schedule, forward and backward, where every time is a longest path."""
