"""Reads from web servers, through fsspec's session but with GET alone, as signed URLs allow."""

from __future__ import annotations

import re
from typing import Any, NamedTuple


class Reply(NamedTuple):
    data: bytes
    size: int  # of the whole file
    is_whole: bool  # if so, the server does not send parts


def get(system: Any, url: str, begin: int, end: int) -> Reply:
    from fsspec.asyn import sync

    reply: Reply = sync(system.loop, _get, system, url, f"bytes={begin}-{end - 1}")
    return reply


async def _get(system: Any, url: str, byte_range: str | None) -> Reply:
    options, session = dict(system.kwargs), await system.set_session()
    headers = {**options.pop("headers", {}), "Accept-Encoding": "identity"}
    headers |= {"Range": byte_range} if byte_range else {}
    async with session.get(system.encode_url(url), headers=headers, **options) as response:
        if response.status in (404, 410):
            raise FileNotFoundError
        if response.status in (401, 403):
            raise PermissionError(f"the server answers {response.status}")
        if response.status == 206:
            total = re.search(r"/(\d+)$", response.headers.get("Content-Range", ""))
            if total and response.headers.get("Content-Encoding", "identity") == "identity":
                return Reply(await response.read(), int(total[1]), False)
        elif response.status != 416:  # which an empty file gives
            response.raise_for_status()
            data = await response.read()
            return Reply(data, len(data), True)
    if byte_range is None:
        raise OSError(f"the server answers {response.status} to a request for the whole file")
    return await _get(system, url, None)
