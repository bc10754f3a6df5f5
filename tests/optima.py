"""Total flow times of files in tests/data, proved optimal with CP-SAT on a model of every rule."""

# Each case traps one wrong reading of the rules.
OPTIMA = {
    "cases/cell-counts-all-jobs": 70,
    "cases/cleanup-pushes-to-next-day": 2275,
    "cases/detour-beats-direct-setup": 42,
    "cases/due-date-beats-flow-time": 201,
    "cases/exact-decimals": 7,
    "cases/idle-on-purpose": 122,
    "cases/late-lot-cannot-join": 80,
    "cases/material-for-a-later-step": 135,
    "cases/mixed-run": 130,
    "cases/three-lots-two-fit": 60,
    "cases/zero-time-step": 9,
    "kitchen/day-04": 720,
    "kitchen/day-08": 1110,
}
HARDER_OPTIMA = {"kitchen/day-06": 531, "kitchen/day-10": 1611}
