"""Sessions, and the default one."""
