"""What the API server and the operator check of an MPIJob."""

import functools
import re

import jsonschema
import yaml


def _strict(node):
    """The server would drop an unknown field in silence, and so hide a slip."""
    if isinstance(node, dict):
        node = {key: _strict(value) for key, value in node.items()}
        if isinstance(node.get("properties"), dict) and node.get("type") == "object":
            node.setdefault("additionalProperties", False)
    return [_strict(item) for item in node] if isinstance(node, list) else node


@functools.cache
def _validator(shared):
    text = (shared / "data/kubernetes/kubeflow.org_mpijobs.yaml").read_text()
    (version,) = yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))["spec"]["versions"]
    schema = _strict(version["schema"]["openAPIV3Schema"])
    schema["properties"]["apiVersion"]["enum"] = [f"kubeflow.org/{version['name']}"]
    return jsonschema.Draft4Validator(schema)


def faults(job, shared):
    found = [f"{error.json_path}: {error.message}" for error in _validator(shared).iter_errors(job)]
    if found:
        return found
    replicas = job["spec"]["mpiReplicaSpecs"]
    last_host = f"{job['metadata']['name']}-worker-{replicas['Worker']['replicas'] - 1}"
    if not re.fullmatch(r"[a-z]([-a-z0-9]{0,61}[a-z0-9])?", last_host):
        found.append(f"{last_host} is no DNS label")
    for role, own in replicas.items():
        pod = own["template"]["spec"]
        volumes = {volume["name"] for volume in pod.get("volumes", ())}
        mounts = pod["containers"][0].get("volumeMounts", ())
        found += [f"{role} has no volume {m['name']}" for m in mounts if m["name"] not in volumes]
    return found
