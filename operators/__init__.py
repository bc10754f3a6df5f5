"""Compiled ways to build and change chromosomes."""
