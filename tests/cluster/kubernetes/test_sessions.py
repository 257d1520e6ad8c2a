"""Sessions whose workers are pods, through the real client and a stand-in for the cluster."""

import base64
import json
import socket
import threading
import time

import kubernetes
import numpy as np
import pandas as pd
import pytest

import graphscope
from graphscope import errors
from graphscope.analytical.udf.decorators import pregel
from processes import script, wait_until
from stand_in.server import IMAGE, NAMESPACE

EDGES = {"src": [1, 2, 5], "dst": [2, 3, 6]}


def start(**options):
    return graphscope.session(cluster_type="k8s", **{"k8s_image": IMAGE} | options)


def test_a_session_reads_the_pods_files_and_leaves_nothing(k8s, p2p, tmp_path):
    def volume(path, place):
        return {"type": "hostPath", "field": {"path": str(path)}, "mounts": {"mountPath": place}}

    volumes = {"data": volume(p2p, "/mnt/data"), "out": volume(tmp_path, "/mnt/out")}
    expected = graphscope.sssp(graphscope.load_from(str(p2p / "p2p-31.e")), 6).to_dataframe()
    graphscope.get_default_session().close()
    with start(num_workers=3, k8s_volumes=volumes, k8s_engine_cpu="1500m") as session:
        info = session.info
        assert (info["type"], info["namespace"], info["threads_per_worker"]) == (
            "k8s",
            NAMESPACE,
            2,
        )
        assert info["engine_hosts"].split(",") == [pod.name for pod in k8s.pods()[:3]]
        assert info["ignored_options"] == []
        distances = graphscope.sssp(session.load_from("/mnt/data/p2p-31.e"), 6)
        pd.testing.assert_frame_equal(distances.to_dataframe(), expected)
        distances.output("/mnt/out/distances.csv", {"id": "v.id", "distance": "r"}, header_row=True)
        assert sum(len(pd.read_csv(part)) for part in tmp_path.glob("distances*")) == len(expected)
    assert k8s.is_empty()


def test_snapshots_checkpoints_and_changed_files_are_the_pods_too(k8s, write, tmp_path):
    k8s.claims["own"], mounts = tmp_path, {"mountPath": "/mnt/own"}
    claim = {"type": "persistentVolumeClaim", "field": {"claimName": "own"}, "mounts": mounts}
    write("src,dst\n1,2\n", "parts/a.csv"), write("src,dst\n3,4\n", "parts/b.csv")
    with start(k8s_volumes={"own": claim}) as session:
        with pytest.raises(errors.MissingFileError, match="Paths are those of the pods"):
            session.load_from("/mnt/own/absent.csv")
        kept, changed = map(session.load_from, ["/mnt/own/parts/a.csv", "/mnt/own/parts"])
        session.load_from("/mnt/own/parts/*.csv").save_to("/mnt/own")
        again = graphscope.Graph.load_from("/mnt/own", session)
        groups = graphscope.wcc(again, checkpoint_dir="/mnt/own/runs", checkpoint_interval=1)
        assert groups.to_numpy().tolist() == [1, 1, 3, 3]
        assert (tmp_path / "graph.snapshot").exists()
        write("src,dst\n3,4\n4,5\n", "parts/b.csv")
        k8s.pods()[0].kill()
        with pytest.raises(errors.WorkerLostError, match="has stopped"):
            graphscope.wcc(kept)
        assert graphscope.wcc(kept).to_numpy().tolist() == [1, 1]
        with pytest.raises(errors.WorkerLostError, match=r"b\.csv has changed"):
            graphscope.wcc(changed)


def test_the_secret_is_only_in_a_secret_for_the_launcher(k8s):
    with start(k8s_waiting_for_delete=True) as session:
        assert session.info["num_workers"] == 2
        job, secret = k8s.received
        word = json.loads(base64.b64decode(secret["data"]["invitation"]))["secret"]
        assert secret["kind"] == "Secret" and len(word) == 64
        assert word not in json.dumps(job) + str([own.lines for own in k8s.containers])
        assert "secret" not in json.dumps(job["spec"]["mpiReplicaSpecs"]["Worker"])
    assert k8s.is_empty()


def test_a_python_app_on_a_ready_client_and_a_job_without_a_deadline(k8s, monkeypatch):
    @pregel(vd_type="int", md_type="int")
    class Neighbours:
        @staticmethod
        def Init(v, context):
            v.set_value(0)

        @staticmethod
        def Compute(messages, v, context):
            v.set_value(v.outgoing_edges("_").size())
            v.vote_to_halt()

    client = kubernetes.config.new_client_from_config(k8s.config)
    monkeypatch.delenv("KUBECONFIG")
    with start(api_client=client, k8s_namespace=NAMESPACE, num_workers=1) as session:
        assert [job.deadline for job in k8s.jobs.values()] == [None]
        result = Neighbours()(session.load_from(EDGES))
        assert result.to_numpy().tolist() == [1, 1, 0, 1, 0]


def test_a_lost_pod_is_named_and_replaced(k8s):
    with start() as session:
        graph = session.load_from(EDGES)
        k8s.pods()[1].kill("OOMKilled")
        with pytest.raises(errors.WorkerLostError, match=r"worker-1 has ended.*OOMKilled.*memory"):
            graphscope.wcc(graph)
        assert np.array_equal(graphscope.wcc(graph).to_numpy(), [1, 1, 1, 5, 5])
        assert len(k8s.jobs) == 1
    assert k8s.is_empty()


def caller(rest, **options):
    options |= {"cluster_type": "k8s", "k8s_image": IMAGE}
    return script(f"session = graphscope.session(**{options}); print('started'); {rest}")


def test_a_caller_that_ends_without_closing_deletes_the_job(k8s):
    with caller("pass") as process:
        assert process.communicate()[0] == "started\n"
    assert k8s.received and k8s.is_empty()


def test_a_killed_caller_leaves_nothing_running(k8s):
    with caller("import time; time.sleep(100)") as process:
        assert process.stdout.readline() == "started\n"
        assert not k8s.is_idle()
        process.kill()
    wait_until(k8s.is_idle)


@pytest.mark.parametrize("waiting", ["workers", "launcher"])
def test_nor_does_one_that_is_killed_while_pods_are_pending(k8s, waiting):
    options = {
        "workers": {"k8s_engine_cpu": 64},
        "launcher": {"k8s_coordinator_cpu": 64, "timeout_seconds": 5},
    }
    with caller("pass", **options[waiting]) as process:
        wait_until(lambda: k8s.containers)
        time.sleep(1.5)
        assert not k8s.is_idle()
        process.kill()
    wait_until(k8s.is_idle, 30)
    assert k8s.jobs


def test_a_node_that_is_coming_is_waited_for(k8s):
    def add_a_node():
        wait_until(k8s.pods)
        k8s.tell(k8s.pods()[0].name, "Normal", "TriggeredScaleUp", "pod triggered scale-up")
        time.sleep(2)
        k8s.node_cores = 64

    threading.Thread(target=add_a_node, daemon=True).start()
    with start(k8s_engine_cpu=8, threads_per_worker=1) as session:
        assert session.load_from(EDGES).num_edges == 3


QUOTA = 'pods "w-0" is forbidden: exceeded quota: compute'
ABSENT = {
    "d": {"type": "hostPath", "field": {"path": "/absent"}, "mounts": {"mountPath": "/mnt/d"}}
}
SLIP = {"d": {"type": "hostPath", "field": {"pth": "/d"}, "mounts": {"mountPath": "/mnt/d"}}}


@pytest.mark.parametrize(
    ("fault", "options", "message"),
    [
        ({"has_definition": False}, {}, "has no MPIJob of kubeflow.org/v2beta1.*MPI Operator"),
        ({"has_operator": False}, {}, "no operator has acted on it"),
        ({"forbidden": {("POST", "mpijobs")}}, {}, r"create an MPIJob .*403.*User \"u\" cannot"),
        ({"forbidden": {("POST", "secrets")}}, {}, "refused to create a Secret"),
        ({"forbidden": {("GET", "pods")}}, {}, "refused to list pods"),
        ({"forbidden": {("PATCH", "jobs")}}, {}, "refused to patch a Job"),
        ({"quota_message": QUOTA}, {}, "refused the job's pods.*exceeded quota"),
        ({"failing_requests": 1}, {}, "503.*leader changed"),
        ({}, {"k8s_namespace": "absent"}, 'namespaces "absent" not found'),
        ({}, {"k8s_client_config": {"context": "other"}}, 'namespaces "elsewhere" not found'),
        ({}, {"k8s_volumes": SLIP}, "422.*hostPath"),
        ({}, {"k8s_image": "absent:1"}, "'absent:1' can't be pulled.*manifest unknown"),
        ({"forbidden": {("GET", "events")}}, {"k8s_image": "a"}, "'a' can't be pulled.*Back-off"),
        ({}, {"k8s_engine_cpu": 64}, "worker-0 can't be scheduled.*Insufficient cpu"),
        ({}, {"k8s_coordinator_cpu": 64}, "launcher.* can't be scheduled"),
        ({}, {"k8s_volumes": ABSENT, "timeout_seconds": 1.1}, "within 1.1 seconds.*MountVolume"),
        ({}, {"k8s_caller_address": "240.0.0.1"}, "must be an address of this machine"),
        ({"images": {IMAGE: {"PYTHONHOME": "/absent"}}}, {}, "(?s)ended before.*No module named"),
    ],
)
def test_a_failed_start_names_its_cause_and_leaves_nothing(k8s, fault, options, message):
    vars(k8s).update(fault)
    with pytest.raises(errors.LaunchError, match=message):
        start(**options)
    assert k8s.is_empty()


def test_an_image_of_another_release_is_named(k8s, monkeypatch):
    from graphscope.cluster.kubernetes import launcher

    monkeypatch.setattr(launcher, "release", lambda: "Grapeshot 9 on Python 4.0")
    with pytest.raises(
        errors.LaunchError, match=r"the image has Grapeshot 0.*caller has Grapeshot 9"
    ):
        start()
    assert k8s.is_empty()


def test_a_caller_that_the_pods_cannot_reach(k8s, monkeypatch):
    from graphscope.cluster.launch.rendezvous import Rendezvous

    def misdirected(self, address, original=Rendezvous.__init__):
        original(self, address)
        self.address = closed.getsockname()

    monkeypatch.setattr(Rendezvous, "__init__", misdirected)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(errors.LaunchError, match=r"can't reach the session's caller.*submit"):
            start()
    assert k8s.is_empty()


def test_kube_configs_that_do_not_work(k8s, write, tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        dead = k8s.write_config("dead", url=f"http://127.0.0.1:{closed.getsockname()[1]}")
        for config, message in [
            (tmp_path / "absent", "there is no kube config at .*absent"),
            (write("", "empty"), "empty can't be used"),
            (write("users: [\n token: hidden: 1", "cut"), "^(?!(?s:.*)hidden).*cut can't be used"),
            (write("- a", "list"), "list can't be used"),
            (tmp_path, "can't be used"),
            ({"config_file": k8s.config, "context": "absent"}, "can't be used.*absent"),
            (k8s.write_config("old", token="expired"), "401.*log in"),
            (dead, "can't be reached.*refused"),
        ]:
            with pytest.raises(errors.LaunchError, match=message):
                start(k8s_client_config=config)
    assert k8s.is_empty()


def test_no_kube_config():
    with pytest.raises(RuntimeError, match=r"there is no kube config at .*absent; name one"):
        start()


def test_a_job_that_cannot_be_deleted_still_stops(k8s):
    session = start()
    k8s.forbidden = {("DELETE", "mpijobs")}
    with pytest.warns(UserWarning, match="may be left.*kubectl delete mpijob grapeshot-"):
        session.close()
    wait_until(k8s.is_idle)
