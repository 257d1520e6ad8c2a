"""A worker's share of a graph as Arrow tables, and adding to them."""
