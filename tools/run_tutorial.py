"""Runs the code of docs/tutorial.md, showing each step and its answer as Python's prompt would."""

import argparse
import doctest
import os
import re
from pathlib import Path

PAGE = Path(__file__).resolve().parents[1] / "docs/tutorial.md"


def play(page: Path) -> dict[str, object]:
    """Works in the current folder, and returns the variables that the page made."""
    names: dict[str, object] = {"__name__": "__main__"}
    for section in page.read_text(encoding="utf-8").split("\n## ")[1:]:
        blocks = re.findall(r"^```pycon\n(.*?)^```", section, re.MULTILINE | re.DOTALL)
        if blocks:
            print(f"\n# {section.splitlines()[0]}")
        for example in doctest.DocTestParser().get_examples("\n".join(blocks)):
            print(">>>", "\n... ".join(example.source.splitlines()), flush=True)
            exec(compile(example.source, page.name, "single"), names)
    return names


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the tutorial's files go")
    folder = parser.parse_args().folder.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    os.chdir(folder)
    play(PAGE)
    print(f"\nThese steps are explained in {PAGE}")
    for picture in sorted(folder.glob("*.png")):
        print(f"The picture is in {picture}")


if __name__ == "__main__":
    main()
