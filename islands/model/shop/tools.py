"""Which tools stay with a lot between its steps. Steps count from 1."""

from islands.model.instance import Job


def kept_after(job: Job, step: int) -> dict[str, int]:
    """What the step and the next one both need."""
    needs = job.operations[step - 1].needs
    following = job.operations[step].needs if needs and step < len(job.operations) else {}
    return {tool: min(count, following[tool]) for tool, count in needs.items() if tool in following}
