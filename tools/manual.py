"""MkDocs hooks that put the README, and the other files that pages link to, on the site.

Links are written to work in the repository. On the site, docs/ is the root and the README is the
front page. Any other file or folder that a page links to becomes a page under source/.
"""

import os
import posixpath
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import griffe
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

from graphscope.api import controls

ROOT_PAGES = {"README.md": "index.md", "CONTRIBUTING.md": "contributing.md"}
# Code comes first in the pattern, so that what only looks like a link inside it is passed over.
LINK = re.compile(r"(?ms)^```.*?^```|`[^`\n]*`|\]\((?!\w+:)(?P<path>[^)#\s]+)")
BUILD_OUTPUT = {"target", "__pycache__"}


def site_path(root: Path, path: str) -> str:
    """Where a path of the repository is on the site."""
    if path.startswith("docs/"):
        return path.removeprefix("docs/")
    return ROOT_PAGES.get(path, f"source/{path}{'/index' * (root / path).is_dir()}.md")


def repository_path(page: str) -> str:
    return next((path for path, own in ROOT_PAGES.items() if own == page), f"docs/{page}")


def target_of(link: str, page: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(repository_path(page)), link))


def source_pages(root: Path, path: str) -> Iterator[tuple[str, str]]:
    """A file as a page of code, or a folder as a list of links and a page for each of its files."""
    source = root / path
    if source.is_file():
        code = source.read_text(encoding="utf-8")
        body = f"`````{source.suffix[1:] or 'text'}\n{code}\n`````"
    else:
        inner = [own.relative_to(source) for own in sorted(source.rglob("*")) if own.is_file()]
        names = [own.as_posix() for own in inner if BUILD_OUTPUT.isdisjoint(own.parts)]
        body = "\n".join(f"- [`{name}`]({name}.md)" for name in names)
        for name in names:
            yield from source_pages(root, f"{path}/{name}")
    yield site_path(root, path), f"---\nsearch: {{exclude: true}}\n---\n# `{path}`\n\n{body}\n"


def on_files(files: Files, config: MkDocsConfig) -> None:
    root = Path(config.docs_dir).parent
    for path, page in ROOT_PAGES.items():
        files.append(File.generated(config, page, abs_src_path=str(root / path)))
    targets = {
        target_of(match["path"], file.src_uri)
        for file in files.documentation_pages()
        for match in LINK.finditer(file.content_string)
        if match["path"]
    }
    pages: dict[str, str] = {}
    for path in sorted(targets - ROOT_PAGES.keys()):
        # A target that is missing gets no page, and MkDocs then reports the link.
        if not path.startswith(("docs/", "../")) and (root / path).exists():
            pages.update(source_pages(root, path))
    for page, text in pages.items():
        files.append(
            File.generated(config, page, content=text, inclusion=InclusionLevel.NOT_IN_NAV)
        )


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    own, root = page.file.src_uri, Path(config.docs_dir).parent

    def moved(match: re.Match[str]) -> str:
        if not match["path"]:
            return match[0]
        target = site_path(root, target_of(match["path"], own))
        return f"]({os.path.relpath(target, posixpath.dirname(own) or '.')}"

    return markdown if own.startswith("source/") else LINK.sub(moved, markdown)


class AsUsersSeeIt(griffe.Extension):
    """Adjusts what mkdocstrings found in the package, before it is rendered."""

    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.is_attribute and not obj.labels & {"property", "cached"}:
            obj.docstring = None  # it is that of the value's type, such as `int`
        elif obj.docstring:  # Markdown would read an example's `>>>` as a quotation
            text = obj.docstring.value
            obj.docstring.value = re.sub(r"(?m)^>>> .*(\n.+)*", r"```pycon\n\g<0>\n```", text)

    def on_function_instance(self, *, func: griffe.Function, **_: Any) -> None:
        """Spells out the keywords that `**_: Unpack[Resumable]` and the like stand for."""
        if "_" not in func.parameters:
            return
        if match := re.fullmatch(r"Unpack\[(\w+)\]", str(func.parameters["_"].annotation)):
            del func.parameters["_"]
            for name, kind in getattr(controls, match[1]).__annotations__.items():
                func.parameters.add(
                    griffe.Parameter(
                        name,
                        annotation=kind.__forward_arg__,
                        kind=griffe.ParameterKind.keyword_only,
                        default="None",
                    )
                )
