"""Getting a command to the workers. Private."""
