"""Recipes: what they hold, the built-in ones, and how they are chosen and checked."""
