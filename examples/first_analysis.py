"""Generates a social-network-like graph, and finds its most central vertices and its structure."""

import subprocess
import sys
import tempfile
from pathlib import Path

import graphscope

with tempfile.TemporaryDirectory() as folder:
    edges = Path(folder, "edges.csv")
    generate = ["generate", "kron", "--scale", "16", "--output", str(edges)]
    subprocess.run([sys.executable, "-m", "graphscope", *generate], check=True)
    graph = graphscope.load_from(edges, directed=False)
print(graph, end="\n\n")

results = {
    "rank": graphscope.pagerank(graph),
    "component": graphscope.wcc(graph),
    "triangles": graphscope.triangles(graph),
}
for name, context in results.items():
    print(context)
    graph = graph.add_column(context, {name: "r"})

vertices = graph.to_dataframe()
print(f"\n{vertices.component.nunique()} components, {vertices.triangles.sum() // 3:,} triangles")
print(vertices.nlargest(5, "rank").to_string(index=False))
