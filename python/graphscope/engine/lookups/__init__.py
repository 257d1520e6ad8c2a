"""Commands that answer a question about a graph or a result, and send back only the answer."""
