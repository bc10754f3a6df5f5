"""From tables to an instance, and back."""
