"""First schedules: by dispatching, by filling gaps, or from one that is given."""
