"""The timing rules in plain Python, for all code but the compiled search and the checker."""
