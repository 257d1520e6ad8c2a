"""Compiles Java against the SDK that the package carries."""

import os
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

from graphscope import _core

ROOT = Path(__file__).resolve().parents[2]
SDK = Path(_core.__file__).with_name("grape-jdk.jar")
EXAMPLES = ROOT / "examples/java/target/graph-apps.jar"
GIRAPH_EXAMPLES = ROOT / "examples/giraph/target/giraph-apps.jar"
GRAPHX_EXAMPLES = ROOT / "examples/graphx/target/graphx-apps.jar"
HAS_JAVA = SDK.exists() and EXAMPLES.exists() and shutil.which("javac")
PACKAGES = "app context ds ds.adaptor fragment parallel parallel.message utils"
IMPORTS = "import com.alibaba.fastjson.JSONObject;" + "".join(
    f"import com.alibaba.graphscope.{package}.*;" for package in PACKAGES.split()
)


def build(jar, *sources, libraries=(), sdk=SDK):
    """Each source is a path, or the text of a public class without its imports."""
    folder = jar.with_suffix("")
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()

    def as_file(source):
        if isinstance(source, Path):
            return source
        path = folder / (re.search(r"public class (\w+)", source)[1] + ".java")
        path.write_text(IMPORTS + source)
        return path

    options = ["--release", "17", "-encoding", "UTF-8", "-Werror", "-proc:none"]
    options += ["-Xlint:all,-path" + ",-classfile,-rawtypes,-unchecked,-serial" * bool(libraries)]
    class_path = os.pathsep.join(map(str, [*libraries, sdk]))
    subprocess.run(
        ["javac", *options, "-cp", class_path, "-d", folder, *map(as_file, sources)], check=True
    )
    with zipfile.ZipFile(jar, "w") as archive:
        for file in folder.rglob("*.class"):
            archive.write(file, file.relative_to(folder))
    return jar


def constant(value):
    """The source of an app that gives each vertex this value."""
    types = "Long, Long, EmptyType, EmptyType"
    step = f"(IFragment<{types}> f, DefaultContextBase<{types}> c, DefaultMessageManager m) {{}}"
    return f"""
    public class Constant implements DefaultAppBase<{types}, Constant.C> {{
      public static class C extends VertexDataContext<IFragment<{types}>, Long>
          implements DefaultContextBase<{types}> {{
        public void Init(IFragment<{types}> f, DefaultMessageManager m, JSONObject p) {{
          createFFIContext(f, Long.class, false);
          data().setValue({value});
        }}
      }}
      public void PEval{step}
      public void IncEval{step}
    }}"""
