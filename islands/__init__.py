"""A production scheduler for flexible job shops with setups, lots and batch machines."""
