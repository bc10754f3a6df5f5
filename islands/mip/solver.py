"""A whole exact solve: a short search, what is known without a solver, then HiGHS until time is up."""

from collections.abc import Iterator

from decode.instance import Instance, Objective
from islands.diagnosis import diagnose
from islands.errors import IslandsError
from islands.mip.stages import BROKEN, VALUE, Proof
from islands.mip.worker import prove_apart
from islands.run.watch import Watch

SEARCH_SHARE = 0.5


def solve_exactly(instance: Instance, objective: Objective, seconds: float, watch: Watch) -> Iterator[Proof]:
    """Ever better proofs, each with a checked schedule. There is at least one."""
    watch.compile()
    from islands.mip.start import short_search

    proof = Proof()
    now = watch.clock.now()
    first = short_search(instance, objective, watch, until=now + SEARCH_SHARE * (seconds - now))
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
            instance, objective, proof, lambda: watch.stop.requested or watch.clock.now() >= seconds
        )
