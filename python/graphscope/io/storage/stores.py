"""Remote file systems, through fsspec: what a URL says of one, and how to connect to it."""

from __future__ import annotations

import functools
import ipaddress
import os
import re
import socket
import traceback
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qsl, quote, unquote

from graphscope.errors import InvalidArgumentError, UnsupportedError
from graphscope.support.extras import require
from graphscope.support.wording import without_passwords

_LIBRARIES = ("fsspec", "s3fs", "botocore", "aiohttp", "hdfs_native")
_PUBLIC_OPTIONS = re.compile("endpoint|region|host|port|style|signature|checksum|mode|anon")
_CONNECT_SECONDS = 10
_PATIENCE = {"connect_timeout": _CONNECT_SECONDS, "retries": {"max_attempts": 2}}
# What OSS's documentation asks of AWS's Python SDK: the bucket in the host name, and version 2
# signatures, since with version 4 it would send chunks in a form that OSS refuses.
_OSS = {
    "s3": {"addressing_style": "virtual"},
    "signature_version": "s3",
    "request_checksum_calculation": "when_required",
    "response_checksum_validation": "when_required",
}


@dataclass(frozen=True)
class Store:
    protocol: str
    prefix: str  # of its URLs, without secrets
    options: Mapping[str, Any] = field(repr=False)
    url: str = field(default="", repr=False)  # for protocols that fsspec parses itself

    @property
    def is_s3(self) -> bool:
        return self.protocol in ("s3", "oss")

    @property
    def is_web(self) -> bool:
        return self.protocol in ("http", "https")

    @property
    def overwriting(self) -> dict[str, bool]:
        return {"overwrite": True} if self.protocol == "hdfs" else {}

    def url_of(self, path: str) -> str:
        shown = path if "://" in path else self.prefix + path
        return re.sub(r"(?<=://)[^/]*@|\?.*", "", shown) if self.url else shown

    def system(self) -> Any:
        """fsspec keeps one for each set of options, and with it listings that may be stale."""
        system = inner = self._system()
        while inner is not None:  # a cache or an archive wraps another
            inner.invalidate_cache()
            vars(inner).get("dircache", {}).clear()
            inner = vars(inner).get("fs")
        return system

    def _system(self) -> Any:
        if self.is_s3:
            s3fs = require("s3fs", "cloud", f"{self.protocol}:// locations")
            return s3fs.S3FileSystem(**{"use_listings_cache": False, **self.options})
        if self.protocol == "hdfs":
            hdfs = require("hdfs_native.fsspec", "cloud", "hdfs:// locations")
            if self.options.get("host") and self.options.get("port"):
                _knock(self.options["host"], self.options["port"])
            return hdfs.HdfsFileSystem(**self.options)
        import fsspec

        try:
            return fsspec.core.url_to_fs(self.url, **self.options)[0]
        except (ImportError, ValueError) as error:
            reason = self.without_secrets(str(error))
            raise UnsupportedError(f"{self.protocol}:// can't be opened: {reason}") from None

    def without_secrets(self, text: str) -> str:
        text = without_passwords(text)  # however a library has rewritten the URL
        in_url = re.findall(r"(?<=://)[^/]*(?=@)|(?<=\?).+", self.url)
        in_url += [value for _, value in parse_qsl(self.url.partition("?")[2]) if len(value) > 11]
        for secret in sorted([*_secrets(self.options), *in_url], key=len, reverse=True):
            if len(secret) > 3:
                text = text.replace(secret, "***").replace(quote(secret, safe=""), "***")
        return text


@functools.cache
def _knock(host: str, port: int) -> None:
    """The HDFS client would try a name node that is down for minutes."""
    socket.create_connection((host, port), _CONNECT_SECONDS).close()


def _secrets(options: Mapping[str, Any]) -> Iterator[str]:
    for name, value in options.items():
        if isinstance(value, Mapping):
            yield from _secrets(value)
        elif isinstance(value, str) and not _PUBLIC_OPTIONS.search(name):
            yield value


def is_from_store(error: Exception) -> bool:
    frames = traceback.walk_tb(error.__traceback__)
    return any(name in str(f.f_globals.get("__name__")) for f, _ in frames for name in _LIBRARIES)


def parse(url: str, given: Mapping[str, Any]) -> tuple[Store, str]:
    """The store, and the path within it."""
    protocol, _, rest = url.partition("://")
    protocol, options = re.sub("^s3[an]$", "s3", protocol.lower()), dict(given)
    if protocol == "hdfs":
        return _hdfs(rest, options)
    if protocol not in ("s3", "oss"):
        store = Store(protocol, f"{protocol}://", options, url)
        return store, store.system()._strip_protocol(url)

    prefix = f"{protocol}://"
    if keys := re.fullmatch(r"([^:/@]+):([^@]*)@(.*)", rest, re.DOTALL):
        options |= {"key": unquote(keys[1]), "secret": unquote(keys[2])}
        rest = keys[3]
        if protocol == "oss":
            options["endpoint"], rest = re.findall(r"^((?:https?://)?[^/]*)/?(.*)", rest)[0]
            prefix += options["endpoint"] + "/"
    if not re.match(r"[\w.-]+(/|$)", rest):
        form = "oss://ID:KEY@ENDPOINT/BUCKET/OBJECT" if protocol == "oss" else "s3://BUCKET/OBJECT"
        raise InvalidArgumentError(f"the {protocol}:// URL names no bucket; write it as {form}")
    if protocol == "oss":
        _for_oss(options)
    options["config_kwargs"] = {**_PATIENCE, **options.get("config_kwargs", {})}
    return Store(protocol, prefix, options), rest


def _for_oss(options: dict[str, Any]) -> None:
    # Without these the library would fall back on AWS's host and credentials.
    if not all(options.get(name) for name in ("key", "secret", "endpoint")):
        raise InvalidArgumentError(
            "an oss:// location needs an id, a key and an endpoint; write it as "
            "oss://ID:KEY@ENDPOINT/BUCKET/OBJECT, or pass key=, secret= and endpoint="
        )
    endpoint = options.pop("endpoint")
    scheme = "" if "://" in endpoint else "http://" if _is_loopback(endpoint) else "https://"
    options["endpoint_url"] = scheme + endpoint
    options["config_kwargs"] = {**_OSS, **options.get("config_kwargs", {})}


def _is_loopback(endpoint: str) -> bool:
    host = re.sub(r":\d+$", "", endpoint).strip("[]")
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def _hdfs(rest: str, options: dict[str, Any]) -> tuple[Store, str]:
    """A lone word, as in hdfs://output, is a path on the default name node."""
    authority, slash, path = rest.partition("/")
    if not slash and ":" not in authority:
        authority, path = "", authority
    if authority:
        host, _, port = authority.rpartition("@")[2].partition(":")
        if port and not port.isdecimal():
            raise InvalidArgumentError(f"hdfs://{host} has the port {port!r}; give a number")
        options |= {"host": host, "port": int(port) if port else None}
    elif "host" not in options and not os.environ.keys() & {"HADOOP_CONF_DIR", "HADOOP_HOME"}:
        raise InvalidArgumentError(
            f"hdfs:///{path} names no name node; write hdfs://HOST:PORT/{path}, or set "
            "HADOOP_CONF_DIR to the folder with core-site.xml"
        )
    return Store("hdfs", f"hdfs://{authority.rpartition('@')[2]}", options), f"/{path}"
