"""Workers in the pods of an MPIJob, which Kubeflow's MPI Operator runs."""
