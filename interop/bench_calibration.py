"""What calibration leaves of a study's error, on IBM's saved calibrations with the whole noise model.

Each circuit's result is a billion shots with the model's exact means, so what is left is bias and not shot noise.
The analysis is not shown the model: it has the counts alone. This takes about half a minute.
"""

import json
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from qiskit_ibm_runtime import fake_provider

from benchmarking import Table, main, qgossip

CHIPS = Path(fake_provider.__file__).parent / "backends"
SHOTS = 10**9

Case = tuple[str, dict[str, Any], str, str, str]
STANDARD: list[Case] = [
    ("kingston", {"topology": "path", "nodes": 40}, "0..117:39", "z", "matching"),
    ("kingston", {"topology": "path", "nodes": 40}, "0..117:39", "x", "matching"),
    ("kingston", {"topology": "path", "nodes": 8}, "0..84:14", "z", "matching"),
    ("torino", {"topology": "ring", "nodes": 8}, "0..32:8", "z", "matching"),
    ("marrakesh", {"topology": "grid", "rows": 3, "cols": 3}, "0..24:6", "z", "matching"),
]
OTHERS: list[Case] = [
    ("fez", {"topology": "path", "nodes": 24}, "0..138:23", "y", "matching"),
    ("fez", {"topology": "ring", "nodes": 10}, "0..50:10", "x", "matching"),
    ("kingston", {"topology": "star", "nodes": 6}, "0..20:5", "z", "matching"),
    ("marrakesh", {"topology": "complete", "nodes": 6}, "0..15:3", "z", "matching"),
    ("fez", {"topology": "path", "nodes": 30}, "0..87:29", "z", "cyclic"),
    ("kingston", {"topology": "path", "nodes": 12}, "0..60:12", "x", "random"),
]


def counts_with(means: list[float]) -> dict[str, int]:
    """Counts in which each node has its mean: every shot that reads 1 on a node does so on all likelier ones."""
    ones = np.rint((1 - np.array(means)) / 2 * SHOTS).astype(int)
    edges = sorted({0, SHOTS, *ones.tolist()})
    return {
        "".join("1" if count >= end else "0" for count in ones): end - start for start, end in zip(edges, edges[1:], strict=False)
    }


def errors(case: Case, folder: Path) -> tuple[float, float, float]:
    """The deepest point's mean error: raw, divided by the gain, and calibrated."""
    chip, network, depths, basis, kind = case
    down, up = {"z": ("1", "0"), "x": ("-", "+"), "y": ("l", "r")}[basis]
    nodes = network.get("nodes") or network["rows"] * network["cols"]
    initial = "".join(down if node % 8 < 4 else up for node in range(nodes))
    protocol, study = folder / "protocol.yaml", folder / "study"
    schedule = {"kind": kind, "alpha": 0.3}
    protocol.write_text(json.dumps({"network": network, "initial": initial, "schedule": schedule}))
    qgossip("study", "new", protocol, "--device", CHIPS / chip, "--steps", depths, "--bases", basis, "--out", study)
    model = json.loads(qgossip("study", "analyse", study, "--json").output)["points"]
    keys = {"protocol": "predicted", "up": "predicted_up", "down": "predicted_down"}
    for circuit in json.loads((study / "study.json").read_text())["circuits"]:
        means = next(point for point in model if point["steps"] == circuit["steps"])[keys[circuit["role"]]]
        result = {"bit_order": "left", "counts": counts_with(means)}
        (study / "results" / f"{circuit['name']}.json").write_text(json.dumps(result))
    last = json.loads(qgossip("study", "analyse", study, "--predict=false", "--json").output)["points"][-1]
    raw, calibrated = (np.array(last[key]) - last["ideal"] for key in ("measured", "calibrated"))
    return np.abs(raw).mean(), np.abs(calibrated - last["correction"]).mean(), np.abs(calibrated).mean()


def table(cases: list[Case]) -> Table:
    yield "Case", "Raw", "Divided by the gain", "With the correction", "Raw over calibrated"
    rows = []
    for case in cases:
        with tempfile.TemporaryDirectory() as folder:
            rows.append(errors(case, Path(folder)))
        chip, network, depths, basis, kind = case
        size = network.get("nodes") or f"{network['rows']} × {network['cols']}"
        name = f"{chip.title()}, {network['topology']} of {size}, {kind}, steps {depths}, {basis}"
        yield name, *(f"{error:.4f}" for error in rows[-1]), f"{rows[-1][0] / rows[-1][2]:.1f}"
    means = np.exp(np.log(rows).mean(axis=0))
    yield "Geometric mean", *(f"{error:.4f}" for error in means), f"{means[0] / means[2]:.1f}"


def standard() -> Table:
    """Mean error of a node at the greatest depth, with α = 0.3, from blocks of four nodes down and up."""
    return table(STANDARD)


def others() -> Table:
    """The same on other networks and schedules."""
    return table(OTHERS)


if __name__ == "__main__":
    main(__doc__, [standard, others], ["qiskit-ibm-runtime"])
