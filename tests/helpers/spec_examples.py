"""Loads examples from the spec's pages, and from examples/."""

import re
import runpy
import textwrap
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def python_blocks(page):
    text = page.read_text()
    fenced = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    indented = re.findall(r"\.\. code:: python\n((?:\n|    .*\n)+)", text)
    return fenced + [textwrap.dedent(block) for block in indented]


def spec_app(spec, page, name):
    """The class exactly as the page prints it, with nothing imported for it."""
    (path,) = spec.glob(f"{page}_*")
    (block,) = (block for block in python_blocks(path) if f"class {name}(" in block)
    names = {}
    exec(block, names)
    return names[name]


def example(file, name):
    return runpy.run_path(str(EXAMPLES / f"{file}.py"))[name]
