"""Decides what kind of file a source is, from its content and its name."""

from __future__ import annotations

import json
import re

from graphscope.errors import InvalidArgumentError, InvalidDataError
from graphscope.io import filetypes
from graphscope.io.detection import adjacency
from graphscope.io.source import FileSource, Request
from graphscope.io.storage.unpacking import Content
from graphscope.io.text_files import TextFile

_TO_EDGE_LIST = "convert it to GraphML or to a CSV file of edges"
_TO_CSV = "save the sheet of edges as CSV, or load pandas.read_excel(path)"
_FOR_RDF = (
    "load its triples as a table, as in "
    "pandas.DataFrame(list(rdflib.Graph().parse(path))).astype(str), with src_field=0, dst_field=2"
)
_BINARY = {
    b"PAR1": "parquet",
    b"ARROW1\0\0": "arrow",
    b"\xff\xff\xff\xff": "arrow",
    b"ORC": "orc",
}
_FOREIGN_BINARY = {
    b"\xd0\xcf\x11\xe0": f"an Excel workbook (xls); {_TO_CSV}",
    b"7z\xbc\xaf": "a 7z archive; unpack it first",
    b"Rar!\x1a": "a RAR archive; unpack it first",
    b"\x93NUMPY": "a NumPy file; load numpy.load(path)",
    b"MATLAB ": "a MATLAB file; load the sparse matrix in scipy.io.loadmat(path)",
    b"\x89HDF": "an HDF5 file; read it with h5py or pandas, and load the table",
    b"SQLite format": "an SQLite database; load the table that pandas.read_sql gives",
    b"Obj\x01": "an Avro file; convert it to Parquet",
}

_C_COMMENTS = r"(?:(?://|#)[^\n]*\n|/\*(?:[^*]|\*(?!/))*\*/\s?)*"
# How each starts, once blanks are trimmed from its lines and each run of them is made one.
_DOCUMENTS = {
    "graphml": r"(?=<).*?<(\w+:)?graphml[\s/>]",
    "gexf": r"(?=<).*?<(\w+:)?gexf[\s/>]",
    "gml": r'(#[^\n]*\n\s*|[a-z]\w*\s+("[^"]*"|[\d.]+)\s+)*graph\s*\[',
    "pajek": r"(%[^\n]*\n\s*)*([^\n]*\n\s*){0,3}\*(vertices\s+\d|network\b)",
    "json": _C_COMMENTS + r'(\{\s*("[^"\n]*"\s*:|\})|\[\s*(\{\s*"|\[\s*[-\d"\n]))',
}
_FOREIGN_TEXT = {
    f"a Graphviz DOT file; {_TO_EDGE_LIST}, or load networkx.nx_pydot.read_dot(path)": (
        rf'{_C_COMMENTS}(strict\s+)?(di)?graph\b\s*("[^"]*"|[^\s{{,]*)\s*\{{'
    ),
    f"a UCINET DL file; open it in Gephi or igraph, and {_TO_EDGE_LIST}": (
        r"dl[\s,]+(n|nr|nc|nm|format)\s*[=\s]\s*\w"
    ),
    f"RDF (N-Triples, Turtle, RDF/XML or JSON-LD); {_FOR_RDF}": (
        r"(#[^\n]*\n\s*)*(@prefix\s|@base\s|prefix\s+\w*:\s*<|(<[^\s>]+>|_:\w+)\s+<[^\s>]+>\s[^\n]*"
        r'\.[ \t\r]*(\n|\Z))|(?=<).*?<rdf:RDF[\s>]|\[?\s*\{\s*"@context"'
    ),
    "a web page, not an edge list; download the raw file that it links to": (
        r"<!doctype html|<html[\s>]"
    ),
    "a Git LFS pointer, not the data; run `git lfs pull`": r"version https://git-lfs",
    "a TNTP network, not an edge list; keep only its table of links": r"<number of \w+>",
    f"a GDF, VNA, Tulip or LEDA file; open it in Gephi, and {_TO_EDGE_LIST}": (
        r"nodedef>|\*(node|tie) (data|properties)|\(tlp\s|(#[^\n]*\n\s*)*LEDA\.GRAPH"
    ),
    f"XML that is neither GraphML nor GEXF; {_TO_EDGE_LIST}": r"<\?xml\s|<graph[\s>]",
}
# These have no mark of their own, and some of their lines would pass for edges.
_FOREIGN_NAMES = {
    ".tgf": "Trivial Graph Format",
    ".lgl": "LGL",
    ".g6": "graph6",
    ".s6": "sparse6",
    ".rb": "Rutherford-Boeing",
    ".dgs": "GraphStream",
}
_BRACKETED = re.compile(r"\w*\([^,;\t]*[,;\t].*\),?|\[[^,]*,.*\],?")
_EDGE_WITH_DICT = re.compile(r"[^{\s,;|]+[\s,;|][^{]+[\s,;|]\{('.*|\s*)\}")


def binary_format(content: Content, given: str | None) -> str | None:
    """Parquet, ORC or Arrow; None for anything else."""
    start = content.start
    if given is not None:
        return given if given in _BINARY.values() else None
    if start.startswith(filetypes.SNAPSHOT_MARK):
        raise InvalidArgumentError(f"{content} is a snapshot; open it with Graph.load_from")
    if b"\0" in start or not start[:8].isascii():
        for mark, advice in _FOREIGN_BINARY.items():
            if start.startswith(mark):
                raise InvalidDataError(f"{content} is {advice}")
        for mark, filetype in _BINARY.items():
            if start.startswith(mark):
                return filetype
    named = filetypes.by_name(content.name)
    return None if named == "csv" else named


def text_format(file: TextFile, source: FileSource, request: Request) -> str:
    """One of `Loader`'s file types, or "literals" for lines of Python's tuples or dicts."""
    if source.filetype is not None:
        return source.filetype
    text = "\n".join(filter(None, (" ".join(line.split()) for line in file.lines())))[: 1 << 16]

    def starts_as(pattern: str) -> bool:
        return re.match(pattern, text, re.IGNORECASE | re.DOTALL) is not None

    # Whoever names the id columns or the layout says that it is a table.
    is_table = request.gives_ids or source.layout is not None
    for description, pattern in _FOREIGN_TEXT.items():
        is_foreign = starts_as(pattern) and not (is_table and description.startswith("RDF"))
        if is_foreign and not any(starts_as(_DOCUMENTS[xml]) for xml in ("graphml", "gexf")):
            raise InvalidDataError(f"{file} is {description}")
    lines = file.data_lines()
    if lines and all(map(is_bracketed, lines)) and len(lines) > 1:
        return "literals" if re.search("['{]", "".join(lines)) else "csv"
    for filetype, pattern in _DOCUMENTS.items():
        if starts_as(pattern):
            return "jsonl" if filetype == "json" and _is_json_lines(lines) else filetype
    if lines and all(line.startswith("{'") for line in lines):
        return "literals"
    if is_table or not request.is_for_edges or not lines:
        return "csv"
    if all(map(_EDGE_WITH_DICT.fullmatch, lines)) or (is_bracketed(lines[0]) and "'" in lines[0]):
        return "literals"
    if named := _FOREIGN_NAMES.get(file.extension):
        raise InvalidDataError(
            f"{file} is named like a {named} file; {_TO_EDGE_LIST}, or if it is a table pass "
            "Loader(filetype='csv')"
        )
    return adjacency.format_of(file, source.text) or "csv"


def is_bracketed(line: str) -> bool:
    """As (1,2) and Edge(1,2,5) are, and (a),(b) is not."""
    if not _BRACKETED.fullmatch(line):
        return False
    depth, marks = 0, re.findall(r"[][()]", re.sub(r"'[^']*'|\"[^\"]*\"", "", line))
    for mark in marks[:-1]:
        depth += 1 if mark in "([" else -1
        if depth == 0:
            return False
    return True


def _is_json_lines(lines: list[str]) -> bool:
    try:
        first = json.loads(lines[0].lstrip("\ufeff"))
    except (ValueError, RecursionError):
        return False
    if not isinstance(first, dict):
        return False
    return len(lines) > 1 or not any(isinstance(value, list | dict) for value in first.values())
