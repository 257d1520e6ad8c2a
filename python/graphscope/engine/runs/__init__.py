"""Running kernels: their arguments, checkpoints and results."""
