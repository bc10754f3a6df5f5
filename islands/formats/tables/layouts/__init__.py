"""From cells to a table: its header, and the column that each heading means."""
