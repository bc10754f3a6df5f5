"""The functions that Python programs call to solve and to write results."""
