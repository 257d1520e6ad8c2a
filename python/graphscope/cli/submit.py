"""`grapeshot submit`: runs a script on Kubernetes."""

from __future__ import annotations

import contextlib
import json
import signal
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

import click

from graphscope.api import checks
from graphscope.api.session import kubernetes_options as checked
from graphscope.cluster.kubernetes import manifests
from graphscope.cluster.kubernetes.api_server import Access, ApiServer, Unavailable
from graphscope.cluster.kubernetes.job import Job
from graphscope.cluster.kubernetes.manifests import JobSettings, Manifest, Manifests, Pods, Script
from graphscope.engine.fragments.placement import MAX_WORKERS
from graphscope.errors import InvalidArgumentError, LaunchError
from graphscope.support.terminal import printable

F = TypeVar("F", bound=Callable[..., Any])

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_QUIET_SECONDS = 5  # before it says what the job waits for


def _option(
    flag: str, metavar: str, check: checked.Check, help: str, **more: Any
) -> Callable[[F], F]:
    def callback(context: object, parameter: object, value: Any) -> Any:
        if isinstance(value, tuple):
            return [check(flag, own) for own in value]
        return None if value is None else check(flag, value)

    return click.option(flag, metavar=metavar, callback=callback, help=help, **more)


def _pair(flag: str, value: str) -> tuple[str, str]:
    name, equals, rest = value.partition("=")
    if not name or not equals:
        checks.refuse(flag, value, "NAME=VALUE")
    return name, rest


def _volume(flag: str, value: str) -> tuple[Manifest, str]:
    source, colon, path = value.rpartition(":")
    if not colon:
        checks.refuse(flag, value, "CLAIM:PATH, or /FOLDER:PATH for a folder on the nodes")
    if source.startswith("/"):
        volume = {"hostPath": {"path": source, "type": "Directory"}}
    else:
        volume = {"persistentVolumeClaim": {"claimName": checked.object_name(flag, source)}}
    return volume, checked.folder(f"the PATH of {flag}", path)


@click.command()
@click.argument("script", type=_FILE)
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED)
@click.option("--workers", type=click.IntRange(1, MAX_WORKERS), default=2, show_default=True)
@_option("--image", "IMAGE", checked.image, "One built from docker/Dockerfile.", required=True)
@_option("--cpu", "CORES", checked.cpu, "What each worker requests, such as 8 or 500m.")
@_option("--memory", "AMOUNT", checked.memory, "What each worker requests, such as 16Gi.")
@click.option("--threads", type=click.IntRange(1), help="For each worker. By default, --cpu.")
@click.option("--file", type=_FILE, multiple=True, help="A small file to put beside the script.")
@_option("--volume", "CLAIM:PATH", _volume, "Mount a claim, or a node's /FOLDER.", multiple=True)
@_option("--workdir", "PATH", checked.folder, "Where the script runs. By default, in its folder.")
@_option("--env", "NAME=VALUE", _pair, "An environment variable.", multiple=True)
@_option("--env-secret", "NAME", checked.object_name, "A Secret of such variables.", multiple=True)
@_option("--node", "LABEL=VALUE", _pair, "Use only nodes with this label.", multiple=True)
@click.option("--pull-policy", type=click.Choice(checked.PULL_POLICIES))
@_option("--pull-secret", "NAME", checked.object_name, "For a private registry.", multiple=True)
@_option("--namespace", "NAME", checked.dns_label, "By default, that of the kube context.")
@_option("--kubeconfig", "FILE", checks.text, "By default, the one that kubectl uses.")
@_option("--context", "NAME", checks.text, "By default, the kube config's current one.")
@click.option(
    "--timeout",
    type=click.IntRange(1),
    default=600,
    show_default=True,
    help="Seconds that the job may take to start.",
)
@click.option("--all-output", is_flag=True, help="Show what every worker prints, not the first.")
@click.option("--dry-run", is_flag=True, help="Print the manifests, and contact no cluster.")
def submit(script: Path, arguments: tuple[str, ...], **given: Any) -> None:
    """Run SCRIPT on Kubernetes as an MPIJob, follow its log, and exit with its code.

    Put `--` before any ARGUMENTS of the script that begin with a hyphen.
    """
    settings = _settings(given)
    threads = given["threads"] or settings.threads()
    environment = ({"OMP_NUM_THREADS": str(threads)} if threads else {}) | dict(given["env"])
    program = Script(
        _contents([script, *given["file"]]),
        arguments,
        environment,
        given["env_secret"],
        given["workdir"],
        given["all_output"],
    )
    wanted = manifests.of_script(settings, given["workers"], given["timeout"], program)
    if given["dry_run"]:
        click.echo(_as_yaml(wanted, given["namespace"]), nl=False)
        return
    api = ApiServer(Access(given["kubeconfig"], given["context"], given["namespace"]))
    with _interrupted_by_sigterm():
        sys.exit(_run(Job(api, wanted), given["timeout"]))


def _settings(given: dict[str, Any]) -> JobSettings:
    volumes = {f"volume-{at}": own for at, own in enumerate(given["volume"])}
    nodes = dict(given["node"])
    return JobSettings(
        given["image"],
        given["pull_policy"],
        given["pull_secret"],
        Pods(given["cpu"], given["memory"], nodes),
        Pods(node_selector=nodes),  # they may be the only nodes that can run the image
        [{"name": name, **source} for name, (source, _) in volumes.items()],
        [{"name": name, "mountPath": path} for name, (_, path) in volumes.items()],
    )


def _contents(paths: Sequence[Path]) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    for path in dict.fromkeys(paths):
        if path.name in files:
            raise InvalidArgumentError(f"two files are named {path.name!r}; rename one")
        with path.open("rb") as file:
            files[path.name] = file.read(manifests.MOST_BYTES + 1)
    return files


def _as_yaml(wanted: Manifests, namespace: str | None) -> str:
    import yaml

    class Dumper(yaml.SafeDumper):  # type: ignore[misc]
        def represent_text(self, text: str) -> Any:
            return self.represent_scalar(
                "tag:yaml.org,2002:str", text, "|" * ("\n" in text) or None
            )

    Dumper.add_representer(str, Dumper.represent_text)
    documents = json.loads(json.dumps([wanted.plan, wanted.job]))  # shared parts would be aliases
    for document in documents if namespace else ():
        document["metadata"]["namespace"] = namespace
    return str(yaml.dump_all(documents, Dumper=Dumper, sort_keys=False, explicit_start=True))


def _run(job: Job, start_seconds: float) -> int:
    job.start(start_seconds, _reporter())
    try:
        _say(f"The MPIJob {job.name} has started.")
        code = job.finish(_write)
    except Unavailable as error:  # our connection is no reason to end a long computation
        raise LaunchError(f"{error}. The job goes on; see `{job.kubectl('describe')}`") from None
    except BaseException:
        job.delete()
        raise
    job.delete()
    return code


def _reporter() -> Callable[[str], None]:
    began, said = time.monotonic(), set()

    def report(cause: str) -> None:
        if time.monotonic() - began > _QUIET_SECONDS and cause not in said:
            said.add(cause)
            _say(f"Waiting: {cause}")

    return report


def _say(text: str) -> None:
    click.echo(printable(text), err=True)


def _write(line: bytes) -> None:
    with contextlib.suppress(BrokenPipeError):  # as after `| head`
        click.echo(line, nl=False)


@contextlib.contextmanager
def _interrupted_by_sigterm() -> Iterator[None]:
    """So that a cancelled pipeline deletes its job, as Ctrl-C does."""
    earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, earlier)
