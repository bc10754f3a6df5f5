"""How islands cooperate: their messages and the coordinator, as plain objects without Ray."""
