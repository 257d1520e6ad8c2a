"""Runs a pod as a process with its own mounts, host name and process ids."""

import contextlib
import datetime
import os
import shlex
import subprocess
import sys
import threading
from pathlib import Path

DOCKER = Path(__file__).resolve().parents[3] / "docker"
# These get a private layer, so that volumes can be mounted anywhere in them.
_LAYERED = ("/etc", "/root", "/mnt", "/run")


class Container:
    """Its image is this machine and this Python, with the Dockerfile's settings for ssh."""

    def __init__(self, folder, hostname, address, port, hosts_file, mounts, command, environment):
        steps = []
        for top in _LAYERED:
            upper, work = folder / f"upper{top}", folder / f"work{top}"
            upper.mkdir(parents=True), work.mkdir(parents=True)
            layers = f"lowerdir={top},upperdir={upper},workdir={work}"
            steps.append(["mount", "-t", "overlay", "overlay", "-o", layers, top])
        files = {
            "etc/ssh/ssh_config": (DOCKER / "ssh.conf").read_text() + f"Port {port}\n",
            "etc/ssh/sshd_config": (DOCKER / "sshd.conf").read_text()
            + f"ListenAddress {address}:{port}\n",
            "etc/nsswitch.conf": "passwd: files\ngroup: files\nshadow: files\nhosts: files\n",
            "etc/shadow": "root:*:20000:0:99999:7:::\n",
            "root/.bashrc": "",
            "run/sshd/.keep": "",
        }
        for name, text in files.items():
            (path := folder / "upper" / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
        steps.append(["mount", "--bind", hosts_file, "/etc/hosts"])
        for path, source in mounts.items():
            assert path.startswith(tuple(f"{top}/" for top in _LAYERED)), path
            steps += [["mkdir", "-p", path], ["mount", "--bind", source, path]]
        steps += [["hostname", hostname], ["exec", *command]]
        (work := folder / "home").mkdir()
        image = {
            "PATH": f"{Path(sys.executable).parent}:{os.defpath}:/usr/sbin",
            "HOME": "/root",
            "TMPDIR": str(work),
            "GRAPESHOT_CACHE_DIR": os.environ["GRAPESHOT_CACHE_DIR"],
            "FI_TCP_IFACE": "lo",
            "UCX_NET_DEVICES": "lo",
        }
        self.process = subprocess.Popen(
            [
                *("unshare", "--mount", "--uts", "--pid", "--kill-child", "--mount-proc"),
                *("sh", "-ec", "\n".join(shlex.join(map(str, step)) for step in steps)),
            ],
            env=image | environment,
            cwd=work,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        self.lines, self.exit_code = [], None
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self):
        with self.process.stdout as output:
            for line in output:
                # Whole seconds, so that many lines share a time, as they may on a real node.
                now = datetime.datetime.now(datetime.timezone.utc)
                self.lines.append(f"{now:%Y-%m-%dT%H:%M:%S}.000000000Z ".encode() + line)
        code = self.process.wait()
        self.exit_code = code if code >= 0 else 128 - code

    def kill(self):
        with contextlib.suppress(ProcessLookupError):
            self.process.kill()
        self._reader.join()
