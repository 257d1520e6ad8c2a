"""The part of Kubernetes' REST interface that a client of MPIJobs meets."""

import contextlib
import http.server
import json
import re
import socket
import threading
import time
import uuid
from urllib.parse import parse_qsl, urlsplit

from stand_in import schema
from stand_in.operator import MpiJob

IMAGE, NAMESPACE, TOKEN = "registry.test/grapeshot:1", "graphs", "token-for-tests"
_PATH = r"/(api/v1|apis/[\w.]+/\w+)/namespaces/([^/]+)/(\w+)(?:/([^/]+))?(/log)?"
_GROUPS = {"mpijobs": "apis/kubeflow.org/v2beta1", "jobs": "apis/batch/v1"}


class Refusal(Exception):
    def __init__(self, code, message, **details):
        self.code = code
        self.body = {"kind": "Status", "message": message, "code": code, "details": details}


class Cluster:
    """Tests change its attributes to bring about a fault."""

    def __init__(self, folder, shared):
        self.folder, self.shared = folder, shared
        self.has_definition = self.has_operator = True
        self.images = {IMAGE: {}}  # with their environments
        self.node_cores, self.dns_seconds, self.quota_message = 4, 0.5, None
        self.forbidden = set()  # of (method, plural)
        self.failing_requests = 0
        self.lines_a_connection = None  # how many new lines of the log get through before a cut
        self.claims, self.objects, self.jobs, self.events = {}, {}, {}, []
        self.containers, self.received, self.crashes = [], [], []
        self.lock, self._is_over, self._sent = threading.RLock(), threading.Event(), 0
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.ssh_port = free.getsockname()[1]
        self._server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.cluster = self
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        self.config = self.write_config("config")
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()
        threading.Thread(target=self._reconcile, daemon=True).start()

    def write_config(self, name, token=TOKEN, url=None):
        context = {"cluster": "c", "user": "u", "namespace": NAMESPACE}
        config = {
            "current-context": "own",
            "contexts": [
                {"name": "own", "context": context},
                {"name": "other", "context": context | {"namespace": "elsewhere"}},
            ],
            "clusters": [{"name": "c", "cluster": {"server": url or self.url}}],
            "users": [{"name": "u", "user": {"token": token}}],
        }
        (path := self.folder / name).write_text(json.dumps(config))
        return str(path)

    def _reconcile(self):
        while not self._is_over.wait(0.03):
            with self.lock:
                try:
                    for job in self.jobs.values():
                        job.reconcile()
                except Exception as error:
                    return self.crashes.append(error)

    def close(self):
        self._is_over.set()
        self._server.shutdown()
        self._server.server_close()
        with self.lock:
            for container in self.containers:
                container.kill()
        assert not self.crashes

    def tell(self, name, kind, reason, message):
        event = {"involvedObject": {"name": name}, "type": kind, "reason": reason}
        if (event := event | {"message": message}) not in self.events:
            self.events.append(event)

    def pods(self):
        with self.lock:
            return [pod for job in self.jobs.values() for pod in job.pods]

    def is_idle(self):
        """No process runs, and no pod waits to."""
        has_ended = all(container.exit_code is not None for container in self.containers)
        return has_ended and all(pod.has_ended for pod in self.pods())

    def is_empty(self):
        return self.is_idle() and not self.jobs and not self.objects

    def answer(self, method, namespace, plural, name, query, body):
        if method == "POST":
            return self._create(plural, namespace, body)
        if plural == "events":
            wanted = query["fieldSelector"].removeprefix("involvedObject.name=")
            return {"items": [e for e in self.events if e["involvedObject"]["name"] == wanted]}
        if plural == "pods":
            label, value = query["labelSelector"].split("=")
            return {"items": [p.manifest() for p in self.pods() if p.labels.get(label) == value]}
        job = self.jobs.get(name.removesuffix("-launcher") if plural == "jobs" else name)
        if job is None or job.namespace != namespace:
            raise Refusal(404, f'{plural} "{name}" not found', kind=plural)
        if method == "PATCH":
            job.deadline = body["spec"].get("activeDeadlineSeconds", job.deadline)
        if method == "DELETE":
            self.delete(job)
        return job.body

    def _create(self, plural, namespace, body):
        if namespace != NAMESPACE:
            raise Refusal(404, f'namespaces "{namespace}" not found', kind="namespaces")
        self.received.append(body)
        name = body["metadata"]["name"]
        if plural == "mpijobs" and (faults := schema.faults(body, self.shared)):
            raise Refusal(422, f'MPIJob.kubeflow.org "{name}" is invalid: {faults[0]}')
        body["metadata"] |= {"uid": str(uuid.uuid4()), "namespace": namespace}
        if plural == "mpijobs":
            self.jobs[name] = MpiJob(self, body)
        else:
            self.objects[plural, namespace, name] = body
        return body

    def delete(self, job):
        with self.lock:
            del self.jobs[job.name]
            for pod in job.pods:
                pod.kill()
            for key, body in list(self.objects.items()):
                owners = body["metadata"].get("ownerReferences", ())
                if job.body["metadata"]["uid"] in [owner["uid"] for owner in owners]:
                    del self.objects[key]

    def log(self, name):
        pods = [pod for pod in self.pods() if pod.name == name]
        if not pods:
            raise Refusal(404, f'pods "{name}" not found', kind="pods")
        return self._follow(pods[0].container)

    def _follow(self, container):
        at, cut = 0, self.lines_a_connection and self._sent + self.lines_a_connection
        while (is_running := container.exit_code is None) or at < len(container.lines):
            if at == len(container.lines):
                time.sleep(0.02)
                continue
            if is_running and at == cut:
                yield container.lines[at][:-2]
                raise ConnectionAbortedError
            yield container.lines[at]
            at = self._sent = at + 1


class _Handler(http.server.BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def log_message(self, *words):
        pass

    def _handle(self):
        cluster, url = self.server.cluster, urlsplit(self.path)
        body = json.loads(self.rfile.read(int(self.headers.get("Content-Length", 0))) or "null")
        group, namespace, plural, name, is_log = re.fullmatch(_PATH, url.path).groups()
        try:
            self._admit(cluster, group, plural, body)
            if is_log:
                return self._stream(cluster.log(name))
            with cluster.lock:
                query = dict(parse_qsl(url.query))
                reply = cluster.answer(self.command, namespace, plural, name, query, body)
                code, text = 201 if self.command == "POST" else 200, json.dumps(reply)
        except Refusal as refusal:
            code, text = refusal.code, json.dumps(refusal.body)
        if plural == "mpijobs" and not cluster.has_definition:
            text = "404 page not found"
        self._begin(code, "Content-Length", len(text))
        self.wfile.write(text.encode())

    do_GET = do_POST = do_PATCH = do_DELETE = _handle

    def _admit(self, cluster, group, plural, body):
        if self.headers.get("Authorization") != f"Bearer {TOKEN}":
            raise Refusal(401, "Unauthorized")
        if cluster.failing_requests:
            cluster.failing_requests -= 1
            raise Refusal(503, "etcdserver: leader changed")
        if (self.command, plural) in cluster.forbidden:
            raise Refusal(403, f'{plural} is forbidden: User "u" cannot do that')
        is_defined = plural != "mpijobs" or cluster.has_definition
        if group != _GROUPS.get(plural, "api/v1") or not is_defined:
            raise Refusal(404, "the server could not find the requested resource")
        if self.command == "PATCH" and "merge-patch" not in self.headers["Content-Type"]:
            raise Refusal(400, f"{body} is no {self.headers['Content-Type']}")

    def _begin(self, code, header, value):
        self.send_response(code)
        self.send_header("Content-Type", "application/json")
        self.send_header("Connection", "close")
        self.send_header(header, value)
        self.end_headers()

    def _stream(self, lines):
        self._begin(200, "Transfer-Encoding", "chunked")
        with contextlib.suppress(ConnectionError):
            for line in lines:
                self.wfile.write(b"%x\r\n%s\r\n" % (len(line), line))
            self.wfile.write(b"0\r\n\r\n")
