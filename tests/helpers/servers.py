"""Real servers on loopback, for the length of a `with` block."""

import contextlib
import http.client
import http.server
import re
import shutil
import socket
import subprocess
import sys
import threading
import time

import jars

SECRET = "se/cr+et-9f3b"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@contextlib.contextmanager
def _listening(command, family, address):
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            while True:
                with socket.socket(family) as probe:
                    if probe.connect_ex(address) == 0:
                        break
                assert server.poll() is None, command
                time.sleep(0.05)
            yield
        finally:
            server.terminate()


@contextlib.contextmanager
def s3():
    port = free_port()
    command = [sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", str(port)]
    with _listening(command, socket.AF_INET, ("127.0.0.1", port)):
        yield f"127.0.0.1:{port}"


@contextlib.contextmanager
def vineyard(folder):
    path = str(folder / "v.sock")
    command = [sys.executable, "-m", "vineyard", "--socket", path, "--meta", "local"]
    with _listening([*command, "--rpc=false", "--size", "64M"], socket.AF_UNIX, path):
        yield path


@contextlib.contextmanager
def hdfs(folder):
    shutil.copytree(jars.ROOT / "tests/java/hdfs", folder, dirs_exist_ok=True)
    goal = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies"
    subprocess.run(["mvn", "-B", "-q", goal, "-DoutputDirectory=lib"], cwd=folder, check=True)
    command = ["java", "-XX:TieredStopAtLevel=1", "-cp", "lib/*", "MiniHdfs.java", "data"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=folder, **pipes) as server:
        yield f"127.0.0.1:{int(server.stdout.readline())}"


def hadoop_configuration(folder, name_node):
    (folder / "core-site.xml").write_text(
        f"<configuration><property><name>fs.defaultFS</name><value>hdfs://{name_node}</value>"
        "</property></configuration>"
    )
    return str(folder)


class Counted(http.server.BaseHTTPRequestHandler):
    """Its server counts the requests and the bytes sent."""

    def log_message(self, *words):
        pass

    def answer(self, status, headers, body):
        with self.server.lock:
            self.server.requests += 1
            self.server.sent += len(body)
        self.send_response(status)
        for name, value in {**headers, "Connection": "close"}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)


class Files(Counted):
    """Serves `server.files`. The first folder of a path says what the server lacks or refuses."""

    def do_GET(self):
        _, mode, name = self.path.partition("?")[0].split("/", 2)
        if mode.isdecimal() or name not in self.server.files:
            return self.answer(int(mode) if mode.isdecimal() else 404, {}, b"")
        body = self.server.files[name]
        if mode == "full" and (
            wanted := re.match(r"bytes=(\d+)-(\d+)", self.headers.get("Range", ""))
        ):
            begin, end = int(wanted[1]), min(len(body), int(wanted[2]) + 1)
            headers = {"Content-Range": f"bytes {begin}-{end - 1}/{len(body)}"}
            return self.answer(206 if begin < end else 416, headers, body[begin:end])
        self.answer(200, {} if mode == "no-length" else {"Content-Length": len(body)}, body)


class Proxy(Counted):
    """Stands before `server.upstream`, an S3. Without `server.may_list` it answers as AWS does."""

    protocol_version = "HTTP/1.1"  # for "Expect: 100-continue"

    def forward(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        headers = {name: value for name, value in self.headers.items() if name != "Expect"}
        with contextlib.closing(http.client.HTTPConnection(self.server.upstream)) as upstream:
            upstream.request(self.command, self.path, body, headers)
            reply = upstream.getresponse()
            is_listing = self.command in ("GET", "HEAD") and "/" not in self.path.partition("?")[
                0
            ].strip("/")
            if not self.server.may_list and (is_listing or reply.status == 404):
                denial = b"<Error><Code>AccessDenied</Code><Message>Access Denied</Message></Error>"
                return self.answer(403, {}, denial * (self.command != "HEAD"))
            kept = {
                k: v for k, v in reply.getheaders() if k not in ("Server", "Date", "Connection")
            }
            self.answer(reply.status, kept, reply.read())

    do_GET = do_HEAD = do_PUT = do_POST = do_DELETE = forward


@contextlib.contextmanager
def counting(handler, **settings):
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        vars(server).update(settings, requests=0, sent=0, lock=threading.Lock())
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
