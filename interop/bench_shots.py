"""Noisy shots at the size of a chip, beside Aer's matrix product state. It takes about 2 minutes.

    QGOSSIP=./qgossip python interop/bench_shots.py [SECTION ...]

Every job is compiled for IBM Kingston. Our time is the whole process, with the whole noise model.
"""

import json
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qiskit_ibm_runtime.fake_provider import FakeKingston

import benchmarking
from benchmarking import Process, Table, qgossip
from simulators import aer_noisy_shots, measure

SHOTS = 8000
AER_SHOTS = 2
# Aer is stopped after this long, which leaves a lower bound on the ratio.
PATIENCE = 100
DEVICE = str(FakeKingston.dirname)
SCRATCH = tempfile.TemporaryDirectory()
FOLDER = Path(SCRATCH.name)


@dataclass(frozen=True)
class Job:
    """Gossip with α = 0.3, by default on a path by matchings, from ones on half of the nodes."""

    name: str
    nodes: int
    steps: int
    network: dict[str, Any] | None = None
    kind: str = "matching"
    initial: str = ""
    flags: tuple[str, ...] = ()

    def compile(self) -> tuple[Path, Any]:
        protocol, circuit = FOLDER / "protocol.json", FOLDER / "circuit.qasm"
        network = self.network or {"nodes": self.nodes, "topology": "path"}
        initial = self.initial or ("1" * (self.nodes // 2)).ljust(self.nodes, "0")
        schedule = {"kind": self.kind, "alpha": 0.3, "steps": self.steps}
        protocol.write_text(json.dumps({"network": network, "initial": initial, "schedule": schedule}))
        return circuit, json.loads(qgossip("compile", protocol, "--device", DEVICE, "-o", circuit, "--json", *self.flags).output)

    def sample(self, runs: int) -> Process:
        flags = ["--device", DEVICE, "--noise", "--shots", str(SHOTS), "--bits", f"0..{self.nodes - 1}", "--json"]
        return qgossip("simulate", self.compile()[0], *flags, runs=runs)

    def cells(self, ours: Process) -> list[str]:
        return [self.name, str(self.steps), f"{ours.seconds:.3g}", f"{ours.seconds / SHOTS * 1e6:.0f}", f"{ours.mebibytes:.0f}"]


HEADER = ("Network", "Steps", f"{SHOTS:,} shots, s", "µs a shot", "MiB")
SMALL = Job("Path of 20", 20, 76)


def aer() -> Table:
    """Against Aer's matrix product state, which gets the qubits in their order along the path, and the same noise."""
    yield *HEADER, "Aer, s a shot", "Ratio"
    ours, (circuit, compiled) = SMALL.sample(runs=3), SMALL.compile()
    peer = measure(aer_noisy_shots, circuit, compiled["inputs"], FakeKingston, AER_SHOTS, patience=PATIENCE)
    over, each = "over " * (not peer.finished), peer.seconds / AER_SHOTS
    yield *SMALL.cells(ours), f"{over}{each:.3g}", f"{over}{each * SHOTS / ours.seconds:,.0f}×"


def chip() -> Table:
    """Larger jobs, and the time of a shot against that on the path of 20."""
    yield *HEADER, "Against the first"
    first = None
    for job in [
        SMALL,
        Job("Path of 60", 60, 590),
        Job("Path of 60, in x", 60, 590, flags=("--basis", "x")),
        Job("Path of 60, feed-forward", 60, 590, flags=("--gadget", "feedforward")),
        Job("Ring of 40, random", 40, 300, {"nodes": 40, "topology": "ring"}, "random"),
        Job("Grid 6 × 6", 36, 180, {"rows": 6, "cols": 6, "topology": "grid"}),
        Job("Path of 60 from GHZ, in x", 60, 236, initial="ghz", flags=("--basis", "x")),
        Job("Path of 60 from W", 60, 236, initial="w"),
    ]:
        ours = job.sample(runs=1 if first else 3)
        first = first or ours
        yield *job.cells(ours), f"{ours.seconds / first.seconds:.1f}×"


if __name__ == "__main__":
    benchmarking.main(__doc__, [aer, chip], ["qiskit", "qiskit-aer"])
