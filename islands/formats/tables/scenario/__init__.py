"""Tables with only the rows to add to an instance, or to replace in it."""
