"""The problem and its solution in plain Python: instances, schedules, and the rules that they keep."""
