"""Ray: starting it, joining it, its nodes and our actors."""
