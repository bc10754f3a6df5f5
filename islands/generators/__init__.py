"""Seeded synthetic instances: the three families of the paper's section 6.1."""
