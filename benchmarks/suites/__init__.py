"""Each suite has a `run(setup, report)`."""
