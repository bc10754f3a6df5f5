"""A whole exact solve: a short search, what is known without a solver, then HiGHS until time is up."""

from collections.abc import Iterator

from islands.control.context import RunContext
from islands.diagnosis import diagnose
from islands.exact.stages import BROKEN, VALUE, Proof
from islands.exact.worker import prove_apart
from islands.model.errors import IslandsError
from islands.model.instance import Instance, Objective

SEARCH_SHARE = 0.5


def solve_exactly(
    instance: Instance, objective: Objective, seconds: float, context: RunContext
) -> Iterator[Proof]:
    """Ever better proofs, each with a checked schedule. There is at least one."""
    from islands.exact.start import short_search

    proof = Proof()
    now = context.clock.now()
    first = short_search(instance, objective, context, until=now + SEARCH_SHARE * (seconds - now))
    if not proof.offer(instance, first):
        raise IslandsError("the checker refused the search's schedule. This is a fault in islands: report it")
    diagnosis = diagnose(instance, objective)
    if proof.score[BROKEN]:
        proof.bounds[BROKEN] = int(bool(diagnosis.impossibilities))
    else:
        proof.bounds[VALUE] = diagnosis.lower_bound
    yield proof
    if not proof.optimal:
        yield from prove_apart(
            instance, objective, proof, lambda: context.stop.requested or context.clock.now() >= seconds
        )
