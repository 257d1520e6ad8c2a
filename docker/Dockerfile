# The image for `grapeshot submit` and for sessions on Kubernetes. From the repository's root:
#   docker build --file docker/Dockerfile --tag REGISTRY/grapeshot:TAG .
# A session's caller must have the same version of Python.
ARG PYTHON=3.11

FROM python:${PYTHON}-slim-bookworm AS build
RUN apt-get update && apt-get install -y --no-install-recommends g++ maven default-jdk-headless
COPY . /source
RUN pip wheel --no-deps --wheel-dir /wheels /source

FROM python:${PYTHON}-slim-bookworm
# The operator starts the ranks over ssh. The JRE is for Java apps, and g++ for C++ apps.
RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        openssh-client openssh-server libgomp1 default-jre-headless g++ \
    && rm -rf /var/lib/apt/lists/* /etc/ssh/ssh_host_* \
    && mkdir -p /run/sshd
COPY docker/ssh.conf /etc/ssh/ssh_config
COPY docker/sshd.conf /etc/ssh/sshd_config
RUN --mount=from=build,source=/wheels,target=/wheels \
    pip install --no-cache-dir "$(echo /wheels/*.whl)[mpi,metis,cloud,k8s]"
WORKDIR /work
