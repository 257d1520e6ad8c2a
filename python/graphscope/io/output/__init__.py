"""Tables to files and to Vineyard."""
