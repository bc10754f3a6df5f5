"""A planner's questions that take several searches: when can we promise, and what if."""
