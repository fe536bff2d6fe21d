"""Writes a protocol given as a dict, with any NetworkX graph in it, as the text of a protocol file."""

import json
import os
from collections.abc import Iterator, Mapping
from fractions import Fraction
from numbers import Integral
from typing import Any

import numpy as np

from ._errors import Error


def protocol_text(protocol: Mapping[str, Any]) -> tuple[str, list[str]]:
    """Return the text, and for each of its lines the key that stands there, by which an error is placed."""
    lines = list(_lines(protocol, "", "", ""))
    return "".join(text + "\n" for text, _ in lines), [key for _, key in lines]


def _lines(value: Any, key: str, before: str, after: str) -> Iterator[tuple[str, str]]:
    value = _plain(value, key)
    if isinstance(value, Mapping):
        yield before + "{", key
        for name, item in value.items():
            yield from _lines(item, f"{key}.{name}".lstrip("."), f" {_scalar(name, key)}: ", ",")
        yield " }" + after, key
    elif isinstance(value, list):
        yield before + "[", key
        for index, item in enumerate(value):
            yield from _lines(item, f"{key}[{index}]", " ", ",")
        yield " ]" + after, key
    else:
        yield before + _scalar(value, key) + after, key


def _plain(value: Any, key: str) -> Any:
    if hasattr(value, "is_multigraph"):
        return _network(value, key)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, complex):
        return [value.real, value.imag]
    return list(value) if isinstance(value, tuple | range) else value


def _scalar(value: Any, key: str) -> str:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if isinstance(value, Fraction):
        value = float(value)
    if value is not None and not isinstance(value, str | int | float):
        raise Error(f"a protocol cannot hold a {type(value).__name__}", key=key, hint="use numbers, strings, lists and dicts")
    return json.dumps(value, ensure_ascii=False)


def _network(graph: Any, key: str) -> dict[str, Any]:
    if graph.is_directed() or graph.is_multigraph():
        raise Error("an exchange has no direction, and two nodes have one edge", key=key, hint="pass networkx.Graph(graph)")
    nodes = list(graph.nodes)
    # Node i stays node i, in whatever order the graph came to know them.
    numbered = all(isinstance(node, Integral) for node in nodes) and sorted(nodes) == list(range(len(nodes)))
    label = int if numbered else str
    return {
        "nodes": len(nodes) if numbered else [str(node) for node in nodes],
        "edges": [
            {"nodes": [label(j), label(k)]} | {name: data[name] for name in ("weight", "alpha") if name in data}
            for j, k, data in graph.edges(data=True)
        ],
    }
