"""Results for a changed graph that start from those for an earlier one."""
