"""The NetworkX backend "grapeshot": NetworkX's functions as thin layers over the built-ins."""
