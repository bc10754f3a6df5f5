"""The coarse search, and the methods that it takes in turn."""
