"""Charts of results and pictures of graphs, with matplotlib."""
