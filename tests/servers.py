"""Real servers on loopback, for the length of a `with` block."""

import contextlib
import shutil
import socket
import subprocess
import sys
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
