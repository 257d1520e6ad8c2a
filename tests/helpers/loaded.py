"""What the loading tests compare graphs by."""


def edges_of(graph, label="_"):
    names = [item.name for item in graph.schema.get_edge_properties(label)]
    table = graph.to_arrow(["e.src", "e.dst", *(f"e.{name}" for name in names)])
    return [list(row.values()) for row in table.to_pylist()]


def ends_of(graph):
    return [tuple(row[:2]) for row in edges_of(graph)]


def property_names(graph):
    return [item.name for item in graph.schema.get_edge_properties("_")]
