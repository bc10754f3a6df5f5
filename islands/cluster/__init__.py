"""Islands on Ray: the coordinator, migration, the wire format and run directories."""
