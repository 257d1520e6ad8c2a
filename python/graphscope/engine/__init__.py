"""What runs on a worker: its tables, its fragment, runs and results. Private."""
