"""A Kubernetes with the MPI Operator, on loopback, for want of a real one.

It follows kubeflow/mpi-operator's controller at commit caa3c47, the one that the schema is from.
"""
