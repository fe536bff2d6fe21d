"""A graph that NetworkX, NumPy or SciPy writes is the graph that qgossip reads."""

import json
import math
import random

import networkx as nx
import numpy as np
import pytest
import scipy.io


def dump(data):
    return lambda graph, path: path.write_text(json.dumps(data(graph), indent=1))


def sparse(graph):
    return nx.to_scipy_sparse_array(graph, nodelist=sorted(graph))


NAMED = {
    "graphml": nx.write_graphml_xml,
    "graphml.gz": nx.write_graphml_xml,
    "gml": nx.write_gml,
    "gexf": nx.write_gexf,
    "json": dump(nx.node_link_data),
    "links.json": dump(lambda graph: nx.node_link_data(graph, edges="links")),
    "adjacency.json": dump(nx.adjacency_data),
    "adjlist.txt": nx.write_adjlist,
    "multiline.bz2": nx.write_multiline_adjlist,
}
NUMBERED = {
    "mtx": lambda graph, path: scipy.io.mmwrite(path, sparse(graph)),
    "general.mtx": lambda graph, path: scipy.io.mmwrite(path, sparse(graph), symmetry="general"),
    "dense.mtx": lambda graph, path: scipy.io.mmwrite(path, sparse(graph).toarray()),
    "txt": lambda graph, path: np.savetxt(path, sparse(graph).toarray()),
    "csv": lambda graph, path: np.savetxt(path, sparse(graph).toarray(), delimiter=",", fmt="%g"),
}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("ending", [*NAMED, *NUMBERED])
def test_written_graph(qgossip, protocol, tmp_path, ending, directed):
    draw = random.Random(ending)
    graph = nx.gnm_random_graph(7, 9, seed=draw)
    graph.add_node(7)
    weighted = ending != "adjlist.txt"
    for edge in graph.edges.values():
        edge["weight"] = draw.randint(1, 8) / 4 if weighted else 1
    names = list(graph)
    if ending in NAMED:
        names = ["Oslo", "Tromsø", "A&B", "<c>", "7", "東京", "x-y", "alone"]
        graph = nx.relabel_nodes(graph, dict(enumerate(names)))
    path = tmp_path / f"graph.{ending}"
    (NAMED | NUMBERED)[ending](graph.to_directed() if directed else graph, path)

    # In continuous time each edge's α shows its weight.
    schedule = {"kind": "continuous", "time": 0.5, "rounds": 1}
    file = protocol(network={"edges": path.name}, initial="0", schedule=schedule)
    compiled = qgossip("compile", file)
    assert len(compiled["inputs"]) == len(names)
    read = [(sorted(step["nodes"]), -math.log(1 - 2 * step["alpha"])) for step in compiled["steps"]]
    written = [(sorted([names.index(u), names.index(v)]), pytest.approx(weight)) for u, v, weight in graph.edges(data="weight")]
    assert sorted(read) == sorted(written, key=lambda edge: edge[0])
