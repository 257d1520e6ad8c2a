"""What we send, against the operator's own schema, and the options that it is made from."""

import json
import re

import pytest
import yaml
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

import graphscope
from graphscope import errors
from graphscope.api.options import session_options
from graphscope.api.session.kubernetes_options import session_settings
from graphscope.cli.main import grapeshot
from graphscope.cluster.kubernetes import diagnosis, manifests
from processes import printed_by
from stand_in import schema


def job_of(config=None, **given):
    options, _ = session_options(config, {"cluster_type": "k8s", **given})
    return manifests.of_session(session_settings(options).job, 3, 60, "", b"").job


def pod_of(job, role):
    return job["spec"]["mpiReplicaSpecs"][role]["template"]["spec"]


def test_every_option_is_in_a_valid_job(shared):
    mounts = [{"mountPath": "/a"}, {"mountPath": "/b", "readOnly": True}]
    job = job_of(
        k8s_image_registry="registry.test:5000",
        k8s_image_repository="team/engine",
        k8s_image_tag="v2",
        k8s_image_pull_policy="Always",
        k8s_image_secrets=["pull"],
        k8s_engine_cpu=0.5,
        k8s_engine_mem="4Gi",
        k8s_engine_pod_node_selector={"pool": "large"},
        k8s_coordinator_cpu="250m",
        k8s_coordinator_mem="512Mi",
        k8s_coordinator_pod_node_selector={"pool": "small"},
        k8s_volumes={
            "data": {"type": "persistentVolumeClaim", "field": {"claimName": "c"}, "mounts": mounts}
        },
    )
    assert schema.faults(job, shared) == []
    assert pod_of(job, "Worker") == {
        "containers": [
            {
                "name": "worker",
                "image": "registry.test:5000/team/engine:v2",
                "imagePullPolicy": "Always",
                "resources": {"requests": {"cpu": "0.5", "memory": "4Gi"}},
                "volumeMounts": [mount | {"name": "data"} for mount in mounts],
            }
        ],
        "imagePullSecrets": [{"name": "pull"}],
        "nodeSelector": {"pool": "large"},
        "volumes": [{"name": "data", "persistentVolumeClaim": {"claimName": "c"}}],
    }
    launcher = pod_of(job, "Launcher")
    assert launcher["containers"][0]["resources"]["requests"] == {"cpu": "250m", "memory": "512Mi"}
    assert launcher["nodeSelector"] == {"pool": "small"}


def test_the_schema_finds_slips(shared):
    job = job_of(k8s_image="a")
    job["spec"]["runPolicy"]["backOffLimit"] = 0
    pod_of(job, "Worker")["nodeSelector"] = ["large"]
    assert len(schema.faults(job, shared)) == 2


def test_a_nested_configuration_names_the_image():
    job = job_of({"kubernetes_launcher": {"image": {"registry": "registry.test"}}})
    image = pod_of(job, "Worker")["containers"][0]["image"]
    assert image == f"registry.test/grapeshot:{graphscope.__version__}"


@settings(max_examples=40)
@given(name=st.text(min_size=1, max_size=80), content=st.binary(), words=st.lists(st.text()))
def test_any_script_makes_a_valid_job(shared, name, content, words):
    script = manifests.Script({name: content}, words, {}, [], None, False)
    job, config_map = manifests.of_script(manifests.JobSettings("a"), 10_000, 1, script)
    assert schema.faults(job, shared) == []
    plan = json.loads(config_map["data"]["plan.json"])
    assert (plan["files"], plan["arguments"]) == ([name], words)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k8s_image": None}, "needs k8s_image.*Dockerfile.*cluster_type='hosts'"),
        ({"k8s_image": "a b"}, "k8s_image must be an image's name.*'a b'"),
        ({"k8s_image_tag": "1"}, "names the whole image"),
        ({"k8s_engine_mem": 4}, "with its unit.*got 4"),
        ({"k8s_engine_mem": "512m"}, "with its unit"),
        ({"k8s_engine_mem": "4GB"}, "with its unit"),
        ({"k8s_engine_cpu": 0}, "number of cores"),
        ({"k8s_engine_cpu": float("nan")}, "number of cores"),
        ({"k8s_namespace": "a/../b"}, "k8s_namespace must be"),
        ({"k8s_image_pull_policy": "always"}, "'Always'"),
        ({"k8s_engine_pod_node_selector": {"gpu": False}}, "all strings"),
        ({"k8s_volumes": ["/data"]}, "k8s_volumes must be a dict"),
        ({"k8s_volumes": {"d": {"type": "hostPath"}}}, r"k8s_volumes\['d'\] must be"),
        ({"k8s_volumes": {"d": {"type": "nfs", "mounts": {"mountPath": "d"}}}}, "absolute path"),
        ({"k8s_volumes": {"ssh-auth": {}}}, "rename yours"),
        ({"k8s_client_config": {"file": "a"}}, "'config_file' and 'context'"),
        ({"api_client": "a"}, "ApiClient"),
    ],
)
def test_a_bad_option_is_refused_only_on_kubernetes(options, message):
    with pytest.raises(errors.InvalidArgumentError, match=message):
        graphscope.session(cluster_type="k8s", **{"k8s_image": "a"} | options)
    graphscope.session(**options).close()


def test_a_misspelt_option_is_pointed_out():
    with pytest.warns(UserWarning, match="'k8s_engine_memory'.*did you mean 'k8s_engine_mem'"):
        job_of(k8s_image="a", k8s_engine_memory="4Gi")


def test_a_dry_run_needs_no_client(shared, write):
    code = """
        sys.modules["kubernetes"] = None
        from graphscope.cli.main import main
        try:
            graphscope.session(cluster_type="k8s", k8s_image="a")
        except graphscope.errors.LaunchError as error:
            print("#", error)
        main()
    """
    script = write("import graphscope\nprint(1)\n", "rank.py")
    words = ["--workers", 4, "--image", "a", "--dry-run", "--memory", "1Gi", "--node", "a=b"]
    lines = printed_by(code, "submit", script, *words, "--volume", "/data:/data")
    assert "'k8s' extra" in lines[0] and "    print(1)" in lines
    config_map, job = yaml.safe_load_all("\n".join(lines))
    assert schema.faults(job, shared) == []
    assert config_map["metadata"]["name"] == job["metadata"]["name"]
    assert job["spec"]["mpiReplicaSpecs"]["Worker"]["replicas"] == 4


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--volume", "data"], "CLAIM:PATH"),
        (["--volume", "data:here"], "absolute path"),
        (["--env", "A"], "--env must be NAME=VALUE"),
        (["--memory", "16"], "--memory must be an amount with its unit"),
        (["--file", "large.csv"], "more than a ConfigMap's 1,048,576 bytes"),
        (["--file", "other/a.py"], "two files are named 'a.py'"),
    ],
)
def test_bad_flags(write, tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    write("", "a.py"), write("", "other/a.py"), write("1,2\n" * 2**18, "large.csv")
    result = CliRunner().invoke(grapeshot, ["submit", "a.py", "--image", "a", "--dry-run", *words])
    assert message in str(result.exception)


def pod(role, metadata=(), **status):
    labels = {"training.kubeflow.org/job-role": role}
    if "ended" in status:
        state = {"terminated": {"exitCode": 128, "reason": status.pop("ended")}}
        status["containerStatuses"] = [{"name": role, "state": state}]
    return {"metadata": {"name": "p", "labels": labels, **dict(metadata)}, "status": status}


@pytest.mark.parametrize(
    ("found", "message"),
    [
        (pod("worker", phase="Failed", reason="Evicted", message="low on disk"), "Evicted, low"),
        (pod("worker", phase="Failed", ended="StartError"), "the image needs .*sshd"),
        (pod("launcher", phase="Failed", ended="OOMKilled"), "request more memory"),
        (pod("launcher", phase="Failed", ended="Error"), "None"),
        (pod("worker", {"deletionTimestamp": "now"}, phase="Failed", ended="Error"), "None"),
    ],
)
def test_failures_that_the_stand_in_does_not_make(found, message):
    assert re.search(message, str(diagnosis.failure({}, [found])))
