"""What mpiexec runs. It is alone in this folder, because Python puts that on the import path."""

from graphscope.cluster.launch.serving import serve

if __name__ == "__main__":
    serve()
