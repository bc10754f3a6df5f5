"""Solving many instances into one folder."""
