"""One run of the search, from its options to a checked schedule."""
