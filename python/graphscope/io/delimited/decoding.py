"""Opens a text file as UTF-8 with line feeds, whatever its compression and encoding."""

from __future__ import annotations

import codecs
import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import pyarrow as pa

from graphscope.errors import InvalidDataError
from graphscope.io.locations import Location

_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"\x28\xb5\x2f\xfd": "zstd"}
_BZIP2_BLOCKS = (b"1AY&SY", b"\x17rE8P\x90")
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_FORMATS = {
    b"PAR1": "Parquet; pass Loader(filetype='parquet')",
    b"PK\x03\x04": "a zip archive or a spreadsheet; unpack it, or save it as CSV",
    b"\xfd7zXZ": "compressed with xz; unpack it first",
}
_PEEK_BYTES = 4096


@dataclass(frozen=True)
class TextFile:
    path: Location
    compression: str | None
    encoding: str
    bare_returns: bool  # lines end in a carriage return alone

    @property
    def is_plain(self) -> bool:
        """Whether the bytes on disk are the text, so that it can be read from any offset."""
        return self.compression is None and self.encoding == "utf-8" and not self.bare_returns

    def pieces(self, size: int) -> Iterator[bytes]:
        """The whole text, in pieces of about `size` bytes."""
        with self.path.reading() as file, pa.input_stream(file, self.compression) as stream:
            if self.encoding == "utf-8" and not self.bare_returns:
                yield from iter(lambda: stream.read(size), b"")
                return
            decoder = io.IncrementalNewlineDecoder(
                codecs.getincrementaldecoder(self.encoding)(), translate=self.bare_returns
            )
            try:
                while data := stream.read(size):
                    yield decoder.decode(data).encode()
                yield decoder.decode(b"", final=True).encode()
            except UnicodeError as error:
                raise InvalidDataError(
                    f"{self.path} is not valid {self.encoding} ({error}); pass its encoding as "
                    "Loader(encoding=...)"
                ) from None


def inspect_file(path: Location, encoding: str | None) -> TextFile:
    with path.reading() as file:
        start = file.read(_PEEK_BYTES)
    compression = next(
        (name for mark, name in _COMPRESSIONS.items() if start.startswith(mark)), None
    )
    if start.startswith(b"BZh") and start[4:10] in _BZIP2_BLOCKS:
        compression = "bz2"
    if compression:
        with path.reading() as file, pa.input_stream(file, compression) as stream:
            start = stream.read(_PEEK_BYTES)
    for mark, advice in _OTHER_FORMATS.items():
        if start.startswith(mark) and b"\0" in start:
            raise InvalidDataError(f"{path} is not text but {advice}")
    encoding = codecs.lookup(encoding or _marked_encoding(path, start)).name
    text = start.decode(encoding, errors="ignore")
    return TextFile(path, compression, encoding, "\r" in text[:-1] and "\n" not in text)


def _marked_encoding(path: Location, start: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    if b"\0" not in start:
        return "utf-8"
    # In UTF-16, digits and separators have a zero byte, always on the same side.
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) * 4 > len(start) and min(even, odd) * 10 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    raise InvalidDataError(
        f"{path} is not text; if it is Parquet or ORC pass Loader(filetype=...), and if it is "
        "text in an unusual encoding pass Loader(encoding=...)"
    )


def refuse_other_encodings(text: bytes, place_of_line: Callable[[int], str]) -> None:
    """Code pages can't be told apart by their bytes, so none is guessed."""
    try:
        text.decode()
    except UnicodeDecodeError as error:
        place = place_of_line(text.count(b"\n", 0, error.start))
        raise InvalidDataError(
            f"{place}: the byte {text[error.start]:#x} is not UTF-8; name the file's encoding, "
            "as in Loader(..., encoding='cp1252') or --encoding cp1252"
        ) from None
