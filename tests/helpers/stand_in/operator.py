"""What the MPI Operator, the Job controller, the scheduler and the nodes do with an MPIJob."""

import base64
import copy
import itertools
import os
import re
import subprocess
import time

from stand_in.kubelet import Container

_addresses = itertools.count()
_NO_NODE = "0/3 nodes are available: 3 Insufficient cpu."


class Pod:
    def __init__(self, job, role, hostname, name):
        template = copy.deepcopy(job.body["spec"]["mpiReplicaSpecs"][role.title()]["template"])
        self.role, self.hostname, self.name, self.spec = role, hostname, name, template["spec"]
        self.labels = template["metadata"]["labels"] | {
            "training.kubeflow.org/operator-name": "mpi-operator",
            "training.kubeflow.org/job-name": job.name,
            "training.kubeflow.org/job-role": role,
        }
        self.container, self.end_reason = None, None
        self.pending = {}
        number = next(_addresses)
        self.address = f"127.{1 + os.getpid() % 250}.{number // 250}.{1 + number % 250}"

    @property
    def has_ended(self):
        return self.container is not None and self.container.exit_code is not None

    def status_of_container(self, **state):
        return {"containerStatuses": [{"name": self.spec["containers"][0]["name"], "state": state}]}

    def manifest(self):
        status = {"phase": "Pending", **self.pending}
        if self.has_ended:
            code = self.container.exit_code
            reason = self.end_reason or ("Error" if code else "Completed")
            status = self.status_of_container(terminated={"exitCode": code, "reason": reason})
            status["phase"] = "Failed" if code else "Succeeded"
        elif self.container:
            status = {"phase": "Running", **self.status_of_container(running={})}
        metadata = {"name": self.name, "labels": self.labels}
        return {"metadata": metadata, "spec": self.spec, "status": status}

    def kill(self, reason=None):
        self.end_reason = reason
        if self.container:
            self.container.kill()


class MpiJob:
    def __init__(self, cluster, body):
        self.cluster, self.body, self.name = cluster, body, body["metadata"]["name"]
        self.namespace, self.policy = body["metadata"]["namespace"], body["spec"]["runPolicy"]
        self.folder = cluster.folder / self.name
        self.pods, self.has_ended, self.created = [], False, time.monotonic()
        self.deadline = self.policy.get("activeDeadlineSeconds")  # of the launcher's Job
        self._unpublished = {}

    def reconcile(self):
        if self.has_ended or not self.cluster.has_operator:
            return
        if self.cluster.quota_message:
            message = f"worker pod created failed: {self.cluster.quota_message}"
            return self.cluster.tell(self.name, "Warning", "MPIJobFailed", message)
        if not self.pods:
            self._create_pods()
        for pod in self.pods:
            if pod.container is None:
                self._try_to_start(pod)
        # DNS lags behind the pods.
        for entry in [entry for entry, at in self._unpublished.items() if time.monotonic() > at]:
            del self._unpublished[entry]
            with (self.folder / "hosts").open("a") as hosts:
                hosts.write(entry)
        launcher = self.pods[-1]
        if launcher.has_ended:
            assert self.policy["backoffLimit"] == 0, "the script would run again"
            failed = launcher.container.exit_code
            self._end(*(("Failed", "BackoffLimitExceeded/") if failed else ("Succeeded", "")))
        elif self.deadline and time.monotonic() - self.created > self.deadline:
            self.pods.pop().kill()
            self._end("Failed", "DeadlineExceeded")

    def _note(self, kind, reason):
        conditions = self.body.setdefault("status", {}).setdefault("conditions", [])
        conditions.append({"type": kind, "status": "True", "reason": reason})

    def _end(self, kind, reason):
        self.has_ended = True
        self._note(kind, reason)
        policy = self.policy.get("cleanPodPolicy", "None")
        for pod in [pod for pod in self.pods if pod.role == "worker"]:
            if policy == "All" or (policy == "Running" and not pod.has_ended):
                self.pods.remove(pod)
                pod.kill()

    def _full_name(self, pod):
        return f"{pod.hostname}.{self.name}.{self.namespace}.svc"

    def _create_pods(self):
        spec = self.body["spec"]
        assert spec["mpiImplementation"] == "MPICH", "the others get other variables and files"
        self._note("Created", "MPIJobCreated")
        count = spec["mpiReplicaSpecs"]["Worker"]["replicas"]
        names = [f"{self.name}-worker-{index}" for index in range(count)]
        workers = [Pod(self, "worker", name, name) for name in names]
        launcher = f"{self.name}-launcher"
        self.pods = [*workers, Pod(self, "launcher", launcher, f"{launcher}-x7k2p")]
        # The real one says this when its cache is behind, and then goes on.
        message = f'worker pod created failed: pods "{names[0]}" already exists'
        self.cluster.tell(self.name, "Warning", "MPIJobFailed", message)
        (ssh := self.folder / "ssh").mkdir(parents=True)
        key = ["ssh-keygen", "-q", "-t", "ecdsa", "-b", "521", "-m", "PEM", "-N", ""]
        subprocess.run([*key, "-f", ssh / "id_rsa"], check=True)
        (ssh / "authorized_keys").write_bytes((ssh / "id_rsa.pub").read_bytes())
        ssh.chmod(0o1777)
        (self.folder / "mpi").mkdir()
        (self.folder / "mpi/hostfile").write_text(
            "".join(f"{self._full_name(pod)}:{spec['slotsPerWorker']}\n" for pod in workers)
        )
        own_names = "".join(f"{pod.address} {pod.hostname}\n" for pod in self.pods)
        (self.folder / "hosts").write_text(f"127.0.0.1 localhost\n{own_names}")

    def _try_to_start(self, pod):
        container = pod.spec["containers"][0]
        cpu = container.get("resources", {}).get("requests", {}).get("cpu", "0")
        if float(cpu.removesuffix("m")) / (1000 if "m" in cpu else 1) > self.cluster.node_cores:
            condition = {"type": "PodScheduled", "status": "False", "reason": "Unschedulable"}
            pod.pending = {"conditions": [condition | {"message": _NO_NODE}]}
            return self.cluster.tell(pod.name, "Warning", "FailedScheduling", _NO_NODE)
        if (image := container["image"]) not in self.cluster.images:
            waiting = {"reason": "ImagePullBackOff", "message": f'Back-off pulling image "{image}"'}
            pod.pending = pod.status_of_container(waiting=waiting)
            message = f'Failed to pull image "{image}": manifest unknown'
            return self.cluster.tell(pod.name, "Warning", "Failed", message)
        volumes = {own["name"]: self._source(pod, own) for own in pod.spec.get("volumes", ())}
        if None in volumes.values():
            pod.pending = pod.status_of_container(waiting={"reason": "ContainerCreating"})
            return self.cluster.tell(pod.name, "Warning", "FailedMount", "MountVolume.SetUp failed")
        mounts = {
            own["mountPath"]: volumes[own["name"]] for own in container.get("volumeMounts", ())
        }
        mounts["/root/.ssh"] = self.folder / "ssh"
        environment = {"K_MPI_JOB_ROLE": pod.role, "HOSTNAME": pod.hostname}
        for source in container.get("envFrom", ()):
            if (files := self._files("secrets", name := source["secretRef"]["name"])) is None:
                message = f'secret "{name}" not found'
                waiting = {"reason": "CreateContainerConfigError", "message": message}
                pod.pending = pod.status_of_container(waiting=waiting)
                return None
            environment |= {key: value.decode() for key, value in files.items()}
        if pod.role == "launcher":
            mounts["/etc/mpi"] = self.folder / "mpi"
            environment |= {
                "HYDRA_HOST_FILE": "/etc/mpi/hostfile",
                "HYDRA_LAUNCH_EXTRA_ARGS": "-o ConnectionAttempts=10",
                "NVIDIA_VISIBLE_DEVICES": "",
                "NVIDIA_DRIVER_CAPABILITIES": "",
            }
        else:
            self._unpublished[f"{pod.address} {self._full_name(pod)}\n"] = (
                time.monotonic() + self.cluster.dns_seconds
            )
        command = [
            re.sub(r"\$\((\w+)\)", lambda name: environment.get(name[1], name[0]), word)
            for word in container.get("command", ["/usr/sbin/sshd", "-De"])
        ]
        pod.container = Container(
            self.folder / pod.name,
            pod.hostname,
            pod.address,
            self.cluster.ssh_port,
            self.folder / "hosts",
            mounts,
            command,
            self.cluster.images[image] | environment,
        )
        self.cluster.containers.append(pod.container)

    def _files(self, plural, name):
        if (body := self.cluster.objects.get((plural, self.namespace, name))) is None:
            return None
        encoded = body.get("data" if plural == "secrets" else "binaryData", {})
        plain = {} if plural == "secrets" else body.get("data", {})
        return {key: text.encode() for key, text in plain.items()} | {
            key: base64.b64decode(text) for key, text in encoded.items()
        }

    def _source(self, pod, volume):
        """The folder to mount, or None if it does not exist yet."""
        if "hostPath" in volume:
            return path if os.path.isdir(path := volume["hostPath"]["path"]) else None
        if "persistentVolumeClaim" in volume:
            return self.cluster.claims.get(volume["persistentVolumeClaim"]["claimName"])
        files = (
            self._files("secrets", volume["secret"]["secretName"])
            if "secret" in volume
            else self._files("configmaps", volume["configMap"]["name"])
        )
        if files is None:
            return None
        (folder := self.folder / f"{pod.name}-{volume['name']}").mkdir(exist_ok=True)
        for key, content in files.items():
            (folder / key).write_bytes(content)
        return folder
