"""Sources to Arrow columns, and results to files. Private."""
