"""Solving and exporting a program with HiGHS."""

import math
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from islands.exact.program import Program
from islands.model.errors import IslandsError

# Costs are whole numbers, so a gap below 1 is a proof.
PROVING_GAP = 0.9
BOUND_TOLERANCE = 0.01
# Beyond these, floating point cannot tell one unit from the next, and HiGHS claims false optima.
LARGEST_COEFFICIENT = 10**7
LARGEST_COST = 10**9


def to_mps(program: Program) -> bytes:
    highs = _load(program, np.zeros(len(program.names)), named=True)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.mps")
        if highs.writeModel(str(path)) == highspy.HighsStatus.kError:
            raise IslandsError(f"HiGHS could not write the model to {folder}. Is that disk full?")
        return path.read_bytes()


def minimise(
    program: Program,
    start: dict[int, int] | None,
    on_solution: Callable[[list[float]], None],
    on_bound: Callable[[int], None],
) -> bool:
    """Search to the end, reporting each better solution and bound. False if there is no solution.

    `start` gives the values of some columns in a known solution.
    """
    largest = _largest_coefficient(program)
    # Columns count from their lower bounds, so that a late time zero costs no precision.
    origin = np.array(program.lower, dtype=float)
    base = sum(program.lower[column] * weight for column, weight in program.cost)
    highs = _load(program, origin)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", PROVING_GAP)
    # A binary that is off by the tolerance must not buy a whole unit through a big M.
    highs.setOptionValue("mip_feasibility_tolerance", float(np.clip(0.05 / largest, 1e-9, 1e-6)))
    if start is not None:
        _start_from(highs, program, start)

    def report_solution(values: Any) -> None:
        on_solution((np.asarray(values) + origin).tolist())

    def report_bound(bound: float) -> None:
        if math.isfinite(bound):
            on_bound(base + math.ceil(bound - BOUND_TOLERANCE))

    highs.cbMipImprovingSolution.subscribe(lambda event: report_solution(event.data_out.mip_solution))
    highs.cbMipInterrupt.subscribe(lambda event: report_bound(event.data_out.mip_dual_bound))
    highs.run()
    status = highs.getModelStatus()
    if status == highspy.HighsModelStatus.kInfeasible:
        return False
    if status != highspy.HighsModelStatus.kOptimal:
        raise IslandsError(f'HiGHS stopped with "{highs.modelStatusToString(status)}"')
    report_solution(highs.getSolution().col_value)
    report_bound(highs.getInfo().mip_dual_bound)
    return True


def _largest_coefficient(program: Program) -> float:
    largest = np.abs(program.row_coefficients).max(initial=1)
    costs = ((program.upper[column] - program.lower[column]) * weight for column, weight in program.cost)
    if largest > LARGEST_COEFFICIENT or max(costs, default=0) > LARGEST_COST:
        raise IslandsError(
            "times, portions or weights are too large for HiGHS's arithmetic to prove anything; "
            "state them in larger units"
        )
    return float(largest)


def _start_from(highs: highspy.Highs, program: Program, start: dict[int, int]) -> None:
    """Solve with the given columns fixed, which fills in the others, and begin from that solution."""
    columns = np.array(sorted(start), dtype=np.int32)
    lower = np.array(program.lower)[columns]
    fixed = np.array([start[column] for column in columns], dtype=float) - lower
    highs.changeColsBounds(len(columns), columns, fixed, fixed)
    highs.run()
    completed = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    solution = highs.getSolution()
    spans = (np.array(program.upper)[columns] - lower).astype(float)
    highs.changeColsBounds(len(columns), columns, np.zeros(len(columns)), spans)
    highs.clearSolver()
    if completed:
        highs.setSolution(solution)


def _load(program: Program, origin: np.ndarray, named: bool = False) -> highspy.Highs:
    """The program with each column counted from its `origin`, less the cost of the origin itself."""
    starts, columns = np.asarray(program.row_starts), np.asarray(program.row_columns)
    coefficients = np.asarray(program.row_coefficients)
    rows = len(starts) - 1
    shift = np.bincount(np.repeat(np.arange(rows), np.diff(starts)), coefficients * origin[columns], rows)
    cost = np.zeros(len(origin))
    for column, weight in program.cost:
        cost[column] = weight
    model = highspy.HighsLp()
    model.num_col_, model.num_row_, model.col_cost_ = len(origin), rows, cost
    model.col_lower_, model.col_upper_ = program.lower - origin, program.upper - origin
    model.row_lower_, model.row_upper_ = np.subtract([program.row_lower, program.row_upper], shift)
    kinds = highspy.HighsVarType
    model.integrality_ = [kinds.kInteger if whole else kinds.kContinuous for whole in program.is_integer]
    matrix = model.a_matrix_
    matrix.format_ = highspy.MatrixFormat.kRowwise
    matrix.start_, matrix.index_, matrix.value_ = starts, columns, coefficients
    if named:
        model.model_name_, model.col_names_ = "islands", program.names
        model.row_names_ = [f"r{row + 1}" for row in range(rows)]
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    if highs.passModel(model) == highspy.HighsStatus.kError:
        raise IslandsError("HiGHS refused the model")
    return highs
