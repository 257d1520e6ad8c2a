"""Opens a text file as UTF-8 with line feeds, whatever its packing and encoding."""

from __future__ import annotations

import codecs
import io
import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from graphscope import _core
from graphscope.errors import InvalidDataError
from graphscope.io import filetypes
from graphscope.io.storage.locations import Location
from graphscope.io.storage.unpacking import START_BYTES, Content

LONGEST_ROW = 64 << 20
SAMPLE_ROWS = 200
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PEEK_BYTES = 4096
_DATA_LINE = re.compile(rb"\n(?!c\s)[^#%\r\n]")


@dataclass(frozen=True)
class TextFile:
    content: Content
    encoding: str
    bare_returns: bool  # lines end in a carriage return alone
    # From the start, past any comments. It ends with a line, unless that is over the limit.
    sample: bytes = b""
    is_all_sampled: bool = False

    def __str__(self) -> str:
        return str(self.content)

    @property
    def path(self) -> Location:
        return self.content.path

    @property
    def extension(self) -> str:
        return filetypes.extension(self.content.name)

    @property
    def is_plain(self) -> bool:
        """Whether the bytes on disk are the text, so that it can be read from any offset."""
        return not self.content.layers and self.encoding == "utf-8" and not self.bare_returns

    @property
    def has_overlong_line(self) -> bool:
        return not self.is_all_sampled and not self.sample.endswith(b"\n")

    def lines(self) -> list[str]:
        """The sample's, or as many of them as end within a megabyte."""
        start = self.sample[: 1 << 20].decode("utf-8-sig", errors="replace")
        *lines, last = start.split("\n")
        return [*lines, last] if last and (not lines or len(self.sample) <= 1 << 20) else lines

    def data_lines(self) -> list[str]:
        """Trimmed, and without comments and empty rows."""
        lines = map(str.strip, self.lines())
        return [line for line in lines if line.strip(",;") and line[0] not in "#%"]

    def pieces(self, size: int) -> Iterator[bytes]:
        """The whole text, in pieces of about `size` bytes."""
        if self.encoding == "utf-8" and not self.bare_returns:
            yield from self._raw_pieces(size)
            return
        decoder = io.IncrementalNewlineDecoder(
            codecs.getincrementaldecoder(self.encoding)(), translate=self.bare_returns
        )
        try:
            for data in self._raw_pieces(size):
                yield decoder.decode(data).encode()
            yield decoder.decode(b"", final=True).encode()
        except UnicodeError as error:
            raise InvalidDataError(
                f"{self} is not valid {self.encoding} ({error}); pass its encoding as "
                "Loader(encoding=...)"
            ) from None

    def _raw_pieces(self, size: int) -> Iterator[bytes]:
        start = self.content.start
        yield from (start[at : at + size] for at in range(0, len(start), size))
        if len(start) == START_BYTES:
            with self.content.reading() as stream:
                stream.read(START_BYTES) if self.content.layers else stream.seek(START_BYTES)
                while data := stream.read(size):
                    _core.check_cancelled()
                    yield data

    def text(self) -> str:
        data = b"".join(self.pieces(1 << 22))
        refuse_other_encodings(data, lambda line: f"{self}, line {line + 1}")
        return data.decode("utf-8-sig")

    def describe(self, name: str) -> dict[str, str]:
        return {"format": name + self.content.packing, "encoding": self.encoding}


def open_text(content: Content, encoding: str | None) -> TextFile:
    start = content.start[:_PEEK_BYTES]
    encoding = codecs.lookup(encoding or _marked_encoding(content, start)).name
    text = start.decode(encoding, errors="ignore")
    bare_returns = text[:-1].replace("\r\n", "").count("\r")
    file = TextFile(content, encoding, bare_returns > text.count("\n"))
    sample, is_all = _sample(file)
    return replace(file, sample=sample, is_all_sampled=is_all)


def _sample(file: TextFile) -> tuple[bytes, bool]:
    sample, wanted, whole_lines = bytearray(), START_BYTES, 0
    for piece in file.pieces(1 << 20):
        if (last := piece.rfind(b"\n")) >= 0:
            whole_lines = len(sample) + last + 1
        sample += piece
        if len(sample) - whole_lines > LONGEST_ROW:
            return bytes(sample[: whole_lines + START_BYTES]), False
        if whole_lines >= wanted // 2 and len(sample) >= wanted:
            found = _DATA_LINE.finditer(sample, 0, whole_lines)
            starts = [line.end() for line in itertools.islice(found, SAMPLE_ROWS)]
            del found  # which holds on to the sample's buffer
            if len(starts) >= 3:
                return bytes(sample[: sample.index(b"\n", starts[-1]) + 1]), False
            if whole_lines > LONGEST_ROW:
                return bytes(sample[:whole_lines]), False
            wanted = 4 * len(sample)
    return bytes(sample), True


def overlong_row(file: TextFile, place: str) -> InvalidDataError:
    return InvalidDataError(
        f"{file}, {place}: a row is over the limit of {LONGEST_ROW >> 20} MiB; look for a quote "
        "that never closes, or for line breaks that were lost"
    )


def _marked_encoding(content: Content, start: bytes) -> str:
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
        f"{content} is not text; if it is Parquet or ORC pass Loader(filetype=...), and if it is "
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
