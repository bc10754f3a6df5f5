"""What governs a search from outside: its clock, stop requests, listener and machine."""
