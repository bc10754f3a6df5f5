"""A span of a schedule's time as a problem of its own, whose edges carry prices from the whole."""
