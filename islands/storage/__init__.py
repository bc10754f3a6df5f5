"""Run directories, checkpoints, leases, and the stores that hold them."""
