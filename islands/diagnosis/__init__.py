"""What can be proved of an instance before a search, and why a schedule is late after one."""

from dataclasses import dataclass

from islands.diagnosis.bounds import best_bound
from islands.diagnosis.lateness import explain_lateness
from islands.diagnosis.proofs import all_proofs
from islands.diagnosis.relaxation import Relaxation
from islands.model.instance import Instance, Objective
from islands.model.shop.progress import still_open

__all__ = ["Diagnosis", "diagnose", "explain_lateness", "impossibilities", "lower_bound"]


@dataclass(frozen=True, slots=True)
class Diagnosis:
    lower_bound: int
    impossibilities: list[str]


def diagnose(instance: Instance, objective: Objective) -> Diagnosis:
    """`lower_bound` and `impossibilities` together, for little more than the cost of one."""
    relaxation = Relaxation.of(still_open(instance, objective))
    return Diagnosis(best_bound(relaxation, objective), all_proofs(relaxation, objective))


def lower_bound(instance: Instance, objective: Objective) -> int:
    """A value that no schedule beats while keeping every rule. The instance must be valid."""
    return best_bound(Relaxation.of(still_open(instance, objective)), objective)


def impossibilities(instance: Instance, objective: Objective) -> list[str]:
    """Proofs that no schedule keeps every rule. Finding none does not prove that one does."""
    return all_proofs(Relaxation.of(still_open(instance, objective)), objective)
