"""Type checkers, and a Numba that does not work."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import graphscope
from processes import printed_by

ROOT = Path(__file__).resolve().parents[2]
USER_SCRIPT = """
import graphscope

graph = graphscope.load_from("e.csv", timeout=5).add_vertices("v.csv", label="v", timeout=5)
ranks: graphscope.Context = graphscope.pagerank(graph, tolerance=1e-6, checkpoint_dir="saved")
graphscope.pagerank(graph, delta="high")  # wrong
graphscope.pagerank(graph, rounds=3)  # wrong
graphscope.sssp(graph, 1, timeout="soon")  # wrong
graphscope.k_core(graph)  # wrong
graph.add_edges("e.csv", label=7)  # wrong
graphscope.session().load_from("e.csv", directed="yes")  # wrong
ranks.output(5)  # wrong
"""


def test_a_type_checker_sees_wrong_arguments(tmp_path):
    command = [
        sys.executable,
        "-m",
        "mypy",
        "--follow-imports=silent",
        "--config-file=pyproject.toml",
    ]
    (script := tmp_path / "script.py").write_text(USER_SCRIPT)
    output = subprocess.run([*command, script], cwd=ROOT, capture_output=True, text=True).stdout
    wrong = {at for at, line in enumerate(USER_SCRIPT.split("\n"), 1) if line.endswith("wrong")}
    assert set(map(int, re.findall(r"script.py:(\d+): error", output))) == wrong, output


def test_an_unknown_keyword_is_refused_when_run_too(sessions):
    for call in (lambda g: graphscope.wcc(g, rounds=3), lambda g: g.add_edges("e.csv", rounds=3)):
        with pytest.raises(TypeError, match="unexpected keyword argument 'rounds'"):
            call(sessions().g())


@pytest.mark.parametrize(
    "damage",
    [
        "sys.modules['numba'] = None",
        "import builtins, unittest.mock; builtins.print = unittest.mock.Mock()",
        "import numba.core.imputils; del numba.core.imputils.impl_ret_borrowed",
        "import numba.core.compiler_lock; del numba.core.compiler_lock.global_compiler_lock",
    ],
)
def test_without_a_working_numba_apps_are_interpreted(damage, tmp_path):
    code = f"""
        import warnings
        {damage}
        @graphscope.pregel("int64")
        class Seven:
            @staticmethod
            def Init(v, context):
                v.set_value(7)

            @staticmethod
            def Compute(messages, v, context):
                v.vote_to_halt()

        graph = graphscope.load_from({{"src": [1], "dst": [2]}})
        for _ in range(2):
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                values = Seven()(graph).to_numpy()
            sys.stdout.write(f"{{values}} {{[w.category.__name__ for w in caught]}}\\n")
    """
    assert (
        printed_by(code, GRAPESHOT_CACHE_DIR=str(tmp_path)) == ["[7 7] ['CompilationWarning']"] * 2
    )
