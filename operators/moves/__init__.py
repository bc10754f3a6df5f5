"""Moves: small changes to a plan, which annealing tries by the million.

A move is `(problem, plan, operation, stream) -> bool`. It edits the plan round that operation, and
returns False if it has nothing to propose; whatever it edited by then is undone for it.
"""

from operators.moves import idling, leapfrog, runs, scanning, single, swapping, threading, turns
from operators.moves.tools import MOVES

__all__ = ["MOVES", "idling", "leapfrog", "runs", "scanning", "single", "swapping", "threading", "turns"]
