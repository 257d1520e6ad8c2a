"""The site that `make docs` builds, and its API reference."""

import functools
import importlib
import inspect
import pkgutil
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

import graphscope
from graphscope.cli.main import grapeshot

ROOT = Path(__file__).resolve().parents[2]
MEMBERS = (property, functools.cached_property, classmethod, staticmethod, type(lambda: None))


def build(root, site, *flags):
    command = [sys.executable, "-m", "mkdocs", "build", "--site-dir", site, *flags]
    return subprocess.run(command, cwd=root, capture_output=True, text=True)


def public_objects():
    """What the public modules export, by name. A second name for one object is left out."""
    modules = [graphscope, graphscope.errors, graphscope.dataset, graphscope.config]
    for package in (graphscope.analytical, graphscope.client, graphscope.framework):
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if found.name != "graphscope.framework.utils":  # which only says that it is absent
                modules.append(importlib.import_module(found.name))
    objects = {name: getattr(own, name) for own in modules for name in vars(own).get("__all__", ())}
    return {k: v for k, v in objects.items() if k not in ("session", "GraphDAGNode")}


def public_docstrings():
    """Those of the exports, and of their classes' methods and properties."""
    found = {}
    for name, exported in public_objects().items():
        found[name] = exported.__doc__
        for base in reversed(exported.__mro__) if inspect.isclass(exported) else ():
            for member, value in vars(base).items():
                is_ours = base.__module__.startswith("graphscope")
                if is_ours and isinstance(value, MEMBERS) and not member.startswith("_"):
                    key = f"{name}.{member}"
                    found[key] = value.__doc__ or found.get(key)
    return found


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """`make docs` is the strict build, so here a broken link does not hide other failures."""
    done = build(ROOT, folder := tmp_path_factory.mktemp("site"), "--no-strict")
    assert done.returncode == 0, done.stderr
    return folder


def test_every_public_name_has_a_docstring():
    assert [name for name, text in public_docstrings().items() if not text] == []


def test_every_public_name_and_command_is_in_the_reference(site):
    html = "".join(page.read_text() for page in site.glob("reference/*.html"))
    headings = re.findall(r'<h\d id="([^"]+)"', html)
    endings = {".".join(own.split(".")[-parts:]) for own in headings for parts in (1, 2)}
    assert [name for name in public_docstrings() if name not in endings] == []
    assert {f"grapeshot-{name}" for name in grapeshot.commands} <= set(headings)
    assert "checkpoint_interval" in html and "Unpack" not in html
    assert "<blockquote>" not in html, "an example was not taken for code"


def test_the_site_loads_nothing_from_other_hosts(site):
    loads = re.compile(r'<(?:script|link|img)\b[^>]*(?:src|href)="((?:https?:)?//[^"]*)')
    assert loads.findall("".join(page.read_text() for page in site.rglob("*.html"))) == []


@pytest.fixture
def project(tmp_path):
    """A repository of three pages, with the real settings and hooks."""
    settings = yaml.safe_load((ROOT / "mkdocs.yml").read_text())
    settings |= {"nav": ["index.md", "page.md", "contributing.md"], "plugins": []}
    for path, text in {
        "mkdocs.yml": yaml.safe_dump(settings),
        "README.md": "# Front\n\n[A part](docs/page.md#part)\n",
        "CONTRIBUTING.md": "# Contributing\n",
        "docs/page.md": "# Page\n\n## Part\n\n[Up](../README.md#front), [apps](../apps), `f[0](x)`",
        "apps/one.py": "answer = 42\n",
    }.items():
        (tmp_path / path).parent.mkdir(exist_ok=True)
        (tmp_path / path).write_text(text)
    (tmp_path / "tools").mkdir()
    shutil.copy(ROOT / "tools/manual.py", tmp_path / "tools")
    return tmp_path


def test_links_that_leave_docs_work_on_the_site(project):
    done = build(project, site := project / "site")
    assert done.returncode == 0, done.stderr
    assert 'href="page.html#part">A part' in (site / "index.html").read_text()
    page = (site / "page.html").read_text()
    assert 'href="index.html#front">Up' in page and "f[0](x)" in page
    assert 'href="source/apps/index.html">apps' in page
    assert 'href="one.py.html"' in (site / "source/apps/index.html").read_text()
    assert "answer" in (site / "source/apps/one.py.html").read_text()


@pytest.mark.parametrize(
    ("path", "text", "named"),
    [
        ("docs/page.md", "[x](gone.md)", "gone.md"),
        ("docs/page.md", "[x](../apps/gone.py)", "gone.py"),
        ("README.md", "[x](docs/page.md#gone)", "#gone"),
        ("docs/unlisted.md", "# Unlisted", "unlisted.md"),
    ],
)
def test_a_mistake_fails_the_build(project, path, text, named):
    with (project / path).open("a") as file:
        file.write(f"\n\n{text}\n")
    done = build(project, project / "site")
    assert done.returncode != 0 and named in done.stderr
