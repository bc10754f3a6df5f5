"""From tables to a plan or to what really happened, and back."""
